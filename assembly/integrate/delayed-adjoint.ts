import { add, addProduct, mul, splat, sub } from "../math/lanes";
import { stored } from "../math/series";
import { lagSlot } from "../shape";
import { fractionOf, HALF, isMostlyBefore, seek, TWO_THIRDS } from "./pieces";
import { PIECE_SLOTS, Tape } from "./tape";

const INSET: f64 = 1e-6;

/** The adjoint of `readState`: adds to what the coefficients of the pieces that step `k` read are owed. */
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

/** The adjoint of `recordState`: adds what step `k`'s is owed to the tape's `seeds`. */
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
