import { add, addProduct, splat } from "../math/lanes";
import { curvature, pullEnding, pullRates } from "../model";
import { stateCount } from "../shape";
import { passBack } from "./delay";
import { Tape } from "./tape";

/**
 * The exact adjoint of the last forward pass, rather than RK4 on the continuous adjoint equations:
 * line searches need the gradient of the very objective that they evaluate.
 * Differentiates the objective plus the constraint samples times their seeds.
 */
export function backward(tape: Tape, withCurvature: bool): void {
  const last = tape.steps;
  tape.rowGradients.clear();
  tape.owed.clear();
  memory.fill(tape.costates.row(last + 1), 0, tape.stateBytes);
  for (let pair = 0; pair < tape.pairs; pair++) v128.store(tape.costates.pair(last + 1, pair, stateCount), splat(1));
  unconclude(tape, last);
  for (let k = last; k >= 0; k--) {
    if (k < last) unstep(tape, k);
    if (!withCurvature) continue;
    const row = tape.rows.row(k);
    const next = tape.rows.row(min(k + 1, last));
    curvature(
      tape.pairs,
      tape.constants.row(0),
      tape.states.row(k),
      tape.zero.row(0),
      0,
      row,
      next,
      tape.lagged.row(3 * k),
      tape.costates.row(k),
      tape.curvatures.row(k),
    );
  }
}

/** The adjoint of `step`: from the costate at node `k + 1` to that at `k`, adding to both nodes' gradients. */
export function unstep(tape: Tape, k: i32): void {
  const stride = tape.states.stride;
  const later = tape.costates.row(k + 1);
  const k1 = tape.slopes.row(4 * k);
  const pulled = tape.pulled.row(0);
  const zero = tape.zero.row(0);
  const owed = tape.owed.row(4 * k);
  const delayed = tape.hasDelays;
  const bytes = tape.stateBytes;
  if (delayed) {
    // Later steps read this one's slopes too, so the seeds are no longer multiples of the costate alone.
    for (let at: usize = 0; at < bytes; at += 16) {
      for (let slope: usize = 1; slope < 4; slope++) {
        const cell = owed + slope * stride + at;
        v128.store(cell, addProduct(v128.load(cell), splat(1.0 / 3), v128.load(later + at)));
      }
    }
  }
  const weight: f64 = delayed ? 1 : 1.0 / 3;
  const middleSeed = delayed ? owed + 2 * stride : later;
  pullStage(tape, k, 3, 1, k1 + 2 * stride, delayed ? owed + 3 * stride : later, weight, zero);
  pullStage(tape, k, 2, 0.5, k1 + stride, middleSeed, weight, pulled + 3 * stride);
  pullStage(tape, k, 1, 0.5, k1, middleSeed, 2 * weight, pulled + 2 * stride);
  pullStage(tape, k, 0, 0, zero, delayed ? owed + stride : later, weight, pulled + stride);

  const costate = later - stride;
  const direct = delayed ? owed : zero;
  for (let at: usize = 0; at < bytes; at += 16) {
    const early = add(v128.load(pulled + at), v128.load(pulled + stride + at));
    const late = add(v128.load(pulled + 2 * stride + at), v128.load(pulled + 3 * stride + at));
    v128.store(costate + at, add(v128.load(later + at), add(add(early, late), v128.load(direct + at))));
  }
  if (delayed) passBack(tape, k);
}

function pullStage(
  tape: Tape,
  k: i32,
  stage: i32,
  fraction: f64,
  direction: usize,
  seed: usize,
  weight: f64,
  carry: usize,
): void {
  const row = tape.rows.row(k);
  const gradient = tape.rowGradients.row(k);
  const rowStride = tape.rows.stride;
  pullRates(
    tape.pairs,
    tape.constants.row(0),
    tape.states.row(k),
    direction,
    fraction,
    row,
    row + rowStride,
    tape.lagged.row(3 * k + ((stage + 1) >> 1)),
    stage === 2 ? 1 : 0.5,
    tape.pulled.row(stage),
    tape.sampleSeeds.row(4 * k + stage),
    seed,
    weight,
    carry,
    gradient,
    gradient + rowStride,
    tape.laggedPulled.row(stage),
  );
}

/** The adjoint of `conclude`. */
export function unconclude(tape: Tape, k: i32): void {
  const row = tape.rows.row(k);
  const gradient = tape.rowGradients.row(k);
  const later = tape.costates.row(k + 1);
  const costate = tape.costates.row(k);
  const zero = tape.zero.row(0);
  tape.laggedPulled.clear();
  pullEnding(
    tape.pairs,
    tape.constants.row(0),
    tape.states.row(k),
    zero,
    0,
    row,
    row,
    tape.lagged.row(3 * k),
    1,
    costate,
    tape.sampleSeeds.row(4 * k),
    later,
    1,
    zero,
    gradient,
    gradient,
    tape.laggedPulled.row(0),
  );
  for (let at: usize = 0, end = tape.stateBytes; at < end; at += 16) {
    v128.store(costate + at, add(v128.load(costate + at), v128.load(later + at)));
  }
  if (tape.hasDelays) passBack(tape, k);
}
