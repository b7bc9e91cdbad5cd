import { add, addProduct, choose, div, mul, splat, sub } from "../math/lanes";
import { lagSlot } from "../shape";
import { Tape } from "./tape";

// Past states come from RK4's own continuous extension, whose error is of fourth order and which needs no
// slope from beyond its step, so it stays accurate beside a breakpoint. Hermite interpolation would need
// one-sided slopes there. A lag shorter than the step extends the last step's cubic forwards.

/** Keeps the two ends of a step on their own side of a breakpoint. */
const INSET: f64 = 1e-6;
/** A step this much shorter than the current one is not extended, since that would magnify its rounding errors. */
const SHORTEST_SOURCE: f64 = 1.0 / 64;

export function tapState(tape: Tape, k: i32, tap: i32, state: i32, adjoint: bool): void {
  const rows = tape.rows;
  const moments = k === tape.steps ? 1 : 3;
  for (let pair = 0; pair < tape.pairs; pair++) {
    const lag = v128.load(tape.constants.pair(0, pair, lagSlot + tap));
    const times = rows.pair(0, pair, 0);
    const now = v128.load(times + <usize>k * rows.stride);
    const length = moments === 1 ? splat(0) : sub(v128.load(times + <usize>(k + 1) * rows.stride), now);
    const earliest = sub(now, lag);
    // The first step lies in the history, and so do many more under a long lag.
    if (k === 0 || i64x2.all_true(f64x2.lt(add(earliest, mul(length, splat(0.75))), v128.load(times)))) continue;

    const cursors = tape.cursors.pair(0, pair, tap);
    let first = load<i32>(cursors);
    let second = load<i32>(cursors, 8);
    for (let moment = 0; moment < moments; moment++) {
      const time = addProduct(earliest, length, splat(0.5 * moment));
      const probe = addProduct(time, length, splat(INSET * (1 - moment)));
      first = locate(times, rows.stride, first, k, f64x2.extract_lane(probe, 0), f64x2.extract_lane(length, 0));
      second = locate(times + 8, rows.stride, second, k, f64x2.extract_lane(probe, 1), f64x2.extract_lane(length, 1));
      if (adjoint) {
        const pulled = tape.laggedPulled;
        let seed = v128.load(pulled.pair(moment === 2 ? 3 : moment, pair, tap));
        if (moment === 1) seed = add(seed, v128.load(pulled.pair(2, pair, tap)));
        credit(tape, first, pair, state, time, seed, i64x2(-1, first === second ? -1 : 0));
        if (first !== second) credit(tape, second, pair, state, time, seed, i64x2(0, -1));
      } else {
        let value = interpolate(tape, first, pair, state, time);
        if (first !== second) value = choose(i64x2(-1, 0), value, interpolate(tape, second, pair, state, time));
        v128.store(tape.lagged.pair(3 * k + moment, pair, tap), value);
      }
    }
    store<i32>(cursors, first);
    store<i32>(cursors, second, 8);
  }
}

/** The step before `k` from which to read `time`, searching from step `j`. */
function locate(times: usize, stride: usize, j: i32, k: i32, time: f64, length: f64): i32 {
  j = min(j, k - 1);
  let node = times + <usize>j * stride;
  for (; j > 0 && load<f64>(node) > time; j--) node -= stride;
  for (; j < k - 1 && load<f64>(node + stride) <= time; j++) node += stride;
  if (j < k - 1 || time < load<f64>(node + stride)) return j;
  for (; j > 0 && load<f64>(node + stride) - load<f64>(node) <= SHORTEST_SOURCE * length; j--) node -= stride;
  return j;
}

function fractionOf(node: usize, stride: usize, time: v128): v128 {
  const from = v128.load(node);
  return div(sub(time, from), sub(v128.load(node + stride), from));
}

// The weights of the slopes at fraction s: s - 3s^2/2 + 2s^3/3, twice s^2 - 2s^3/3, and 2s^3/3 - s^2/2.

function middleWeight(s: v128): v128 {
  return mul(mul(s, s), addProduct(splat(1), s, splat(-2.0 / 3)));
}

function lastWeight(s: v128, middle: v128): v128 {
  return sub(mul(mul(s, s), splat(0.5)), middle);
}

function firstWeight(s: v128, middle: v128, last: v128): v128 {
  return sub(sub(s, add(middle, middle)), last);
}

function interpolate(tape: Tape, j: i32, pair: i32, state: i32, time: v128): v128 {
  const s = fractionOf(tape.rows.pair(j, pair, 0), tape.rows.stride, time);
  const middle = middleWeight(s);
  const last = lastWeight(s, middle);
  const slopes = tape.slopes.pair(4 * j, pair, state);
  const stride = tape.slopes.stride;
  let change = mul(firstWeight(s, middle, last), v128.load(slopes));
  change = addProduct(change, middle, add(v128.load(slopes + stride), v128.load(slopes + 2 * stride)));
  return add(v128.load(tape.states.pair(j, pair, state)), addProduct(change, last, v128.load(slopes + 3 * stride)));
}

function credit(tape: Tape, j: i32, pair: i32, state: i32, time: v128, seed: v128, lanes: v128): void {
  const s = fractionOf(tape.rows.pair(j, pair, 0), tape.rows.stride, time);
  const middle = middleWeight(s);
  const last = lastWeight(s, middle);
  const owed = tape.owed.pair(4 * j, pair, state);
  const stride = tape.owed.stride;
  const owing = v128.and(lanes, f64x2.ne(seed, splat(0)));
  owe(owed, seed, owing);
  owe(owed + stride, mul(seed, firstWeight(s, middle, last)), owing);
  owe(owed + 2 * stride, mul(seed, middle), owing);
  owe(owed + 3 * stride, mul(seed, last), owing);
}

function owe(cell: usize, amount: v128, lanes: v128): void {
  v128.store(cell, add(v128.load(cell), v128.and(amount, lanes)));
}
