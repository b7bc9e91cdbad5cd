import { add, addProduct, choose, div, mul, splat, sub } from "../math/lanes";
import { stored } from "../math/series";
import { lagSlot } from "../shape";
import { Tape } from "./tape";

// Past states come from RK4's own continuous extension, whose error is of fourth order and which needs no
// slope from beyond its step, so it stays accurate beside a breakpoint. Hermite interpolation would need
// one-sided slopes there. A lag shorter than the step extends the last step's cubic forwards.

/** A step this much shorter than the current one is not extended, since that would magnify its rounding errors. */
const SHORTEST_SOURCE: f64 = 1.0 / 64;
const INSET: f64 = 1e-6;
const HALF = memory.data<f64>([0.5]);
const LESS_TWO_THIRDS = memory.data<f64>([-2.0 / 3]);

export function tapState(tape: Tape, k: i32, tap: i32, state: i32, adjoint: bool): void {
  const rowStride = tape.rows.stride;
  const stride = tape.states.stride;
  const laggedStride = tape.lagged.stride;
  const moments: usize = k === tape.steps ? 1 : 3;
  const half = stored(HALF);
  for (let pair = 0; pair < tape.pairs && k > 0; pair++) {
    const times = tape.rows.pair(0, pair, 0);
    const now = v128.load(times + <usize>k * rowStride);
    const next = v128.load(times + <usize>min(k + 1, tape.steps) * rowStride);
    const lag = v128.load(tape.constants.pair(0, pair, lagSlot + tap));
    const earliest = sub(now, lag);
    const latest = sub(next, lag);
    const start = v128.load(times);
    if (i64x2.all_true(f64x2.lt(latest, start))) continue;

    const cursors = tape.cursors.pair(0, pair, tap);
    const states = tape.states.pair(0, pair, state);
    const slopes = adjoint ? tape.owed.pair(0, pair, state) : tape.slopes.pair(0, pair, state);
    const target = adjoint ? tape.laggedPulled.pair(0, pair, tap) : tape.lagged.pair(3 * k, pair, tap);
    let first = min(load<i32>(cursors), k - 1);
    let second = min(load<i32>(cursors, 8), k - 1);
    // The step before has worked out this one's first value, to the bit, unless it had to extrapolate.
    const isKnown =
      !adjoint &&
      i64x2.all_true(
        v128.and(f64x2.ge(earliest, start), f64x2.lt(earliest, v128.load(times + <usize>(k - 1) * rowStride))),
      );
    if (isKnown) v128.store(target, v128.load(target - laggedStride));
    for (let moment = <usize>isKnown; moment < moments; moment++) {
      const time = moment === 0 ? earliest : moment === 1 ? mul(half, add(earliest, latest)) : latest;
      // A node belongs to both its steps. The costates are right only if each end of this step credits its own side.
      const probe = adjoint ? addProduct(time, sub(next, now), splat(INSET * (1 - <f64>moment))) : time;
      // Mostly both lanes read the same step as last time, or the next.
      if (
        first === second &&
        first < k - 1 &&
        i64x2.all_true(f64x2.ge(probe, v128.load(times + <usize>(first + 1) * rowStride)))
      )
        second = ++first;
      const node = times + <usize>first * rowStride;
      if (
        first !== second ||
        !i64x2.all_true(v128.and(f64x2.ge(probe, v128.load(node)), f64x2.lt(probe, v128.load(node + rowStride))))
      ) {
        const length = sub(next, now);
        first = locate(times, rowStride, first, k, f64x2.extract_lane(probe, 0), f64x2.extract_lane(length, 0));
        second = locate(times + 8, rowStride, second, k, f64x2.extract_lane(probe, 1), f64x2.extract_lane(length, 1));
      }

      // Once if the lanes share their step, and otherwise once for each.
      for (let j = first, isSecond = false; ; j = second, isSecond = true) {
        const from = v128.load(times + <usize>j * rowStride);
        const s = div(sub(time, from), sub(v128.load(times + <usize>(j + 1) * rowStride), from));
        // The weights of the slopes as they are stored: 2s - 3s^2 + 4s^3/3, 2m, m = s^2 - 2s^3/3, and s^2 - 2m.
        const square = mul(s, s);
        const middle = addProduct(square, mul(square, s), stored(LESS_TWO_THIRDS));
        const last = sub(square, add(middle, middle));
        const early = sub(sub(add(s, s), square), add(middle, middle));
        const slope = slopes + <usize>(4 * j) * stride;
        if (adjoint) {
          let seed = v128.load(target + (moment === 2 ? 3 : moment) * laggedStride);
          if (moment === 1) seed = add(seed, v128.load(target + 2 * laggedStride));
          const lanes = v128.and(
            f64x2.ne(seed, splat(0)),
            isSecond ? i64x2(0, -1) : i64x2(-1, first === second ? -1 : 0),
          );
          owe(slope, seed, lanes);
          owe(slope + stride, mul(seed, early), lanes);
          owe(slope + 2 * stride, mul(seed, middle), lanes);
          owe(slope + 3 * stride, mul(seed, last), lanes);
        } else {
          let change = addProduct(mul(early, v128.load(slope)), last, v128.load(slope + 3 * stride));
          const doubled = v128.load(slope + stride);
          change = addProduct(change, middle, add(add(doubled, doubled), v128.load(slope + 2 * stride)));
          const cell = target + moment * laggedStride;
          const value = add(v128.load(states + <usize>j * stride), change);
          v128.store(cell, isSecond ? choose(i64x2(-1, 0), v128.load(cell), value) : value);
        }
        if (j === second) break;
      }
    }
    store<i32>(cursors, first);
    store<i32>(cursors, second, 8);
  }
}

/** The step before `k` from which to read `time`, searching from step `j`. */
function locate(times: usize, stride: usize, j: i32, k: i32, time: f64, length: f64): i32 {
  let node = times + <usize>j * stride;
  for (; j > 0 && load<f64>(node) > time; j--) node -= stride;
  for (; j < k - 1 && load<f64>(node + stride) <= time; j++) node += stride;
  if (j < k - 1 || time < load<f64>(node + stride)) return j;
  for (; j > 0 && load<f64>(node + stride) - load<f64>(node) <= SHORTEST_SOURCE * length; j--) node -= stride;
  return j;
}

function owe(cell: usize, amount: v128, lanes: v128): void {
  v128.store(cell, add(v128.load(cell), v128.and(amount, lanes)));
}
