import { add, choose, mul, sub } from "../../math/lanes";
import { stored } from "../../math/series";
import { eventCount, lagSlot } from "../../shape";
import { PIECE_SLOTS, Tape } from "../tape";
import { cubicAt, fractionOf, HALF, inside, isMostlyBefore, seek, valueAt } from "./pieces";

/** Begins the tap's pieces of step `k` with its time and state. */
export function beginPieces(tape: Tape, k: i32, tap: i32, state: i32): void {
  let row = tape.rows.row(k);
  let x = tape.states.pair(tape.rowOf(k), 0, state);
  const pieceWidth = tape.past.width;
  const rowWidth = tape.rows.width;
  const stateWidth = tape.states.width;
  let piece = tape.past.pair(k, 0, PIECE_SLOTS * tap);
  for (const end = piece + <usize>tape.pairs * pieceWidth; piece < end; piece += pieceWidth) {
    v128.store(piece, v128.load(row));
    v128.store(piece, v128.load(x), 16);
    row += rowWidth;
    x += stateWidth;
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
      // The step before has worked out this one's first value, to the bit, unless it had to extrapolate
      // or an event lies between the two.
      const before = v128.load(newest);
      const wasRead = v128.andnot(f64x2.lt(earliest, before), inline.always(isMostlyBefore(before, now, historyEnd)));
      const isKnown = k > 1 && eventCount === 0 && i64x2.all_true(wasRead);
      const known = target + <usize>(2 - tape.laggedRows) * laggedStride;
      for (let at: usize = 0; at < width && isKnown; at += laggedWidth) v128.store(target + at, v128.load(known + at));
      for (let moment = <usize>isKnown; moment < 3; moment++) {
        const time = moment === 0 ? earliest : moment === 1 ? mul(stored(HALF), add(earliest, latest)) : latest;
        const probe = eventCount > 0 ? inside(time, sub(next, now), <i32>moment) : time;
        inline.always(seek(cursors, oldest, newest, stride, probe, sub(next, now)));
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
    if (v128.any_true(inHistory)) readInitial(tape, target, width, oldest, inHistory);
  }
}

/** In the `lanes` of `width` bytes of lagged values, writes the states at which the `oldest` pieces start. */
function readInitial(tape: Tape, target: usize, width: usize, oldest: usize, lanes: v128): void {
  const stride = tape.lagged.stride;
  for (let cell = target, piece = oldest; cell < target + width; cell += tape.lagged.width, piece += tape.past.width) {
    for (let at = cell; at < cell + 3 * stride; at += stride)
      v128.store(at, choose(lanes, v128.load(piece, 16), v128.load(at)));
  }
}
