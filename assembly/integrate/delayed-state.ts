import { add, addProduct, choose, div, mul, splat, sub } from "../math/lanes";
import { stored } from "../math/series";
import { lagSlot } from "../shape";
import { PIECE_SLOTS, Tape } from "./tape";

// Past states come from RK4's own continuous extension, whose error is of fourth order and which needs no
// slope from beyond its step, so it stays accurate beside a breakpoint. Hermite interpolation would need
// one-sided slopes there. A lag shorter than the step extends the last step's cubic forwards.
//
// Each step leaves a "piece" for each tap: its start time, then the cubic's coefficients in the fraction of the step.
// A piece ends where the one in the next row starts. A tap's cursors are the addresses of its two lanes' pieces.

/** A step this much shorter than the current one is not extended, since that would magnify its rounding errors. */
const SHORTEST_SOURCE: f64 = 1.0 / 64;
const INSET: f64 = 1e-6;
const HALF = memory.data<f64>([0.5]);
const TWO_THIRDS = memory.data<f64>([2.0 / 3]);

/** Completes the tap's pieces of the step before `k`, and begins those of `k`. */
export function recordState(tape: Tape, k: i32, tap: i32, state: i32): void {
  const stride = tape.past.stride;
  const slopeStride = tape.slopes.stride;
  let row = tape.rows.row(k);
  let x = tape.states.pair(tape.rowOf(k), 0, state);
  let slopes = tape.slopes.pair((k - 1) * tape.slopeRows, 0, state);
  const pieceWidth = tape.past.width;
  const rowWidth = tape.rows.width;
  const stateWidth = tape.states.width;
  let begun = tape.past.pair(k, 0, PIECE_SLOTS * tap);
  for (const end = begun + <usize>tape.pairs * pieceWidth; begun < end; begun += pieceWidth) {
    v128.store(begun, v128.load(row));
    v128.store(begun, v128.load(x), 16);
    if (k > 0) {
      const first = v128.load(slopes);
      const second = v128.load(slopes + slopeStride);
      const ends = add(first, v128.load(slopes + 3 * slopeStride));
      const bulge = sub(add(add(second, second), v128.load(slopes + 2 * slopeStride)), ends);
      v128.store(begun - stride, add(first, first), 32);
      v128.store(begun - stride, sub(bulge, add(first, first)), 48);
      v128.store(begun - stride, mul(stored(TWO_THIRDS), sub(ends, bulge)), 64);
    }
    row += rowWidth;
    x += stateWidth;
    slopes += stateWidth;
  }
}

/** Fills the tap's lagged values of step `k`. Pairs that are in step share one search. */
export function readState(tape: Tape, k: i32, tap: i32): void {
  const stride = tape.past.stride;
  const laggedStride = tape.lagged.stride;
  const pieceWidth = tape.past.width;
  const laggedWidth = tape.lagged.width;
  const group = tape.isInStep ? tape.pairs : 1;
  const width = <usize>group * laggedWidth;
  for (let pair = 0; pair < tape.pairs; pair += group) {
    const oldest = tape.past.pair(0, pair, PIECE_SLOTS * tap);
    const newest = oldest + <usize>(k - 1) * stride;
    const now = v128.load(newest + stride);
    const next = v128.load(tape.rows.pair(min(k + 1, tape.steps), pair, 0));
    const lag = v128.load(tape.constants.pair(0, pair, lagSlot + tap));
    const historyEnd = add(v128.load(oldest), lag);
    const inHistory = k > 0 ? inline.always(isMostlyBefore(now, next, historyEnd)) : i64x2(-1, -1);
    const target = tape.lagged.pair(k * tape.laggedRows, pair, tap);

    if (!i64x2.all_true(inHistory)) {
      const cursors = tape.cursors.pair(0, pair, tap);
      const earliest = sub(now, lag);
      const latest = sub(next, lag);
      // The step before has worked out this one's first value, to the bit, unless it had to extrapolate.
      const before = v128.load(newest);
      const wasRead = v128.andnot(f64x2.lt(earliest, before), inline.always(isMostlyBefore(before, now, historyEnd)));
      const isKnown = k > 1 && i64x2.all_true(wasRead);
      const known = target + <usize>(2 - tape.laggedRows) * laggedStride;
      for (let at: usize = 0; at < width && isKnown; at += laggedWidth) v128.store(target + at, v128.load(known + at));
      for (let moment = <usize>isKnown; moment < 3; moment++) {
        const time = moment === 0 ? earliest : moment === 1 ? mul(stored(HALF), add(earliest, latest)) : latest;
        inline.always(seek(cursors, oldest, newest, stride, time, sub(next, now)));
        let piece = load<usize>(cursors);
        const other = load<usize>(cursors, 4);
        let cell = target + moment * laggedStride;
        if (piece !== other) {
          v128.store(cell, choose(i64x2(-1, 0), valueAt(piece, stride, time), valueAt(other, stride, time)));
          continue;
        }
        const s = inline.always(fractionOf(piece, stride, time));
        for (const end = cell + width; cell < end; cell += laggedWidth, piece += pieceWidth)
          v128.store(cell, inline.always(cubicAt(piece, s)));
      }
    }
    if (!v128.any_true(inHistory)) continue;
    for (let cell = target, piece = oldest; cell < target + width; cell += laggedWidth, piece += pieceWidth) {
      for (let at = cell; at < cell + 3 * laggedStride; at += laggedStride)
        v128.store(at, choose(inHistory, v128.load(piece, 16), v128.load(at)));
    }
  }
}

/** The grid has a node where the history ends, so a step's middle tells the side for all its stages. */
function isMostlyBefore(from: v128, to: v128, time: v128): v128 {
  return f64x2.lt(add(from, to), add(time, time));
}

function isBetween(time: v128, from: v128, to: v128): bool {
  return i64x2.all_true(v128.and(f64x2.ge(time, from), f64x2.lt(time, to)));
}

function fractionOf(piece: usize, stride: usize, time: v128): v128 {
  return div(sub(time, v128.load(piece)), sub(v128.load(piece + stride), v128.load(piece)));
}

function cubicAt(piece: usize, s: v128): v128 {
  const slope = addProduct(v128.load(piece, 32), s, addProduct(v128.load(piece, 48), s, v128.load(piece, 64)));
  return addProduct(v128.load(piece, 16), s, slope);
}

function valueAt(piece: usize, stride: usize, time: v128): v128 {
  return inline.always(cubicAt(piece, inline.always(fractionOf(piece, stride, time))));
}

/** Points each lane's cursor at the piece from which to read `time`, in a step of `length`. */
function seek(cursors: usize, oldest: usize, newest: usize, stride: usize, time: v128, length: v128): void {
  const first = locate(
    load<usize>(cursors),
    oldest,
    newest,
    stride,
    f64x2.extract_lane(time, 0),
    f64x2.extract_lane(length, 0),
  );
  let second = first;
  if (!inline.always(isBetween(time, v128.load(first), v128.load(first + stride)))) {
    const half = load<usize>(cursors, 4) + 8;
    second =
      locate(half, oldest + 8, newest + 8, stride, f64x2.extract_lane(time, 1), f64x2.extract_lane(length, 1)) - 8;
  }
  store<usize>(cursors, first);
  store<usize>(cursors, second, 4);
}

function locate(piece: usize, oldest: usize, newest: usize, stride: usize, time: f64, length: f64): usize {
  piece = min(max(piece, oldest), newest);
  while (piece > oldest && load<f64>(piece) > time) piece -= stride;
  while (piece < newest && load<f64>(piece + stride) <= time) piece += stride;
  if (time < load<f64>(piece + stride)) return piece;
  while (piece > oldest && load<f64>(piece + stride) - load<f64>(piece) <= SHORTEST_SOURCE * length) piece -= stride;
  return piece;
}

/** The adjoint of reading: adds to what the coefficients of the pieces that step `k` read are owed. */
export function creditState(tape: Tape, k: i32, tap: i32): void {
  const stride = tape.past.stride;
  const toOwed = tape.owed.row(0) - tape.past.row(0);
  for (let pair = 0; pair < tape.pairs && k > 0; pair++) {
    const oldest = tape.past.pair(0, pair, PIECE_SLOTS * tap);
    const cursors = tape.cursors.pair(0, pair, tap);
    const now = v128.load(tape.rows.pair(k, pair, 0));
    const next = v128.load(tape.rows.pair(min(k + 1, tape.steps), pair, 0));
    const lag = v128.load(tape.constants.pair(0, pair, lagSlot + tap));
    const earliest = sub(now, lag);
    const latest = sub(next, lag);
    const length = sub(next, now);
    const inHistory = inline.always(isMostlyBefore(now, next, add(v128.load(oldest), lag)));
    if (i64x2.all_true(inHistory)) continue;
    for (let moment = 2; moment >= 0; moment--) {
      const time = moment === 0 ? earliest : moment === 1 ? mul(stored(HALF), add(earliest, latest)) : latest;
      let seed = v128.load(tape.laggedPulled.pair(moment + (moment >> 1), pair, tap));
      if (moment === 1) seed = add(seed, v128.load(tape.laggedPulled.pair(2, pair, tap)));
      // A node belongs to both its steps. The costates are right only if each end of this step credits its own side.
      const probe = addProduct(time, length, splat(INSET * (1 - <f64>moment)));
      seek(cursors, oldest, oldest + <usize>(k - 1) * stride, stride, probe, length);
      const first = load<usize>(cursors);
      const second = load<usize>(cursors, 4);
      const isOwed = v128.andnot(f64x2.ne(seed, splat(0)), inHistory);
      owe(first, stride, toOwed, time, seed, first === second ? isOwed : v128.and(isOwed, i64x2(-1, 0)));
      if (first !== second) owe(second, stride, toOwed, time, seed, v128.and(isOwed, i64x2(0, -1)));
    }
  }
}

function owe(piece: usize, stride: usize, toOwed: usize, time: v128, seed: v128, lanes: v128): void {
  const s = inline.always(fractionOf(piece, stride, time));
  for (let cell = piece + toOwed + 16, end = cell + 64; cell < end; cell += 16, seed = mul(seed, s))
    v128.store(cell, add(v128.load(cell), v128.and(seed, lanes)));
}

/** The adjoint of completing a piece: adds what step `k`'s is owed to the tape's `seeds`. */
export function collectOwed(tape: Tape, k: i32, tap: i32, state: i32): void {
  const stride = tape.seeds.stride;
  for (let pair = 0; pair < tape.pairs; pair++) {
    const owed = tape.owed.pair(k, pair, PIECE_SLOTS * tap);
    const seeds = tape.seeds.pair(0, pair, state);
    const cubic = mul(stored(TWO_THIRDS), v128.load(owed, 64));
    const bulge = sub(v128.load(owed, 48), cubic);
    const ends = sub(cubic, bulge);
    const half = sub(v128.load(owed, 32), v128.load(owed, 48));
    increase(seeds, v128.load(owed, 16));
    increase(seeds + stride, add(ends, add(half, half)));
    increase(seeds + 2 * stride, bulge);
    increase(seeds + 3 * stride, ends);
  }
}

function increase(cell: usize, amount: v128): void {
  v128.store(cell, add(v128.load(cell), amount));
}
