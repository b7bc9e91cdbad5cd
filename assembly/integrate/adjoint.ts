import { add, mul, splat } from "../math/lanes";
import { curvature, pullEnding, pullRates } from "../model";
import { stateCount } from "../shape";
import { Visit, visitTaps } from "./delay";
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
  const pulled = tape.pulled.row(0);
  const zero = tape.zero.row(0);
  const seeds = tape.seeds.row(0);
  const delayed = tape.hasDelays;
  const bytes = tape.stateBytes;
  if (delayed) {
    // Later steps read this one's slopes too, so the seeds are no longer multiples of the costate alone.
    for (let at: usize = 0; at < bytes; at += 16) {
      const third = mul(splat(1.0 / 3), v128.load(later + at));
      v128.store(seeds + at, splat(0));
      v128.store(seeds + stride + at, third);
      v128.store(seeds + 2 * stride + at, third);
      v128.store(seeds + 3 * stride + at, third);
    }
    visitTaps(tape, k, Visit.Collect);
  }
  const weight: f64 = delayed ? 1 : 1.0 / 3;
  const pairs = tape.pairs;
  const constants = tape.constants.row(0);
  const x = tape.states.row(k);
  const row = tape.rows.row(k);
  const next = row + tape.rows.stride;
  const gradient = tape.rowGradients.row(k);
  const nextGradient = gradient + tape.rows.stride;
  const slopes = tape.slopes.row(4 * k);
  for (let stage = 3; stage >= 0; stage--) {
    const moment = (stage + 1) >> 1;
    const out = pulled + <usize>stage * stride;
    pullRates(
      pairs,
      constants,
      x,
      stage > 0 ? slopes + <usize>(stage - 1) * stride : zero,
      0.5 * moment,
      row,
      next,
      tape.lagged.row(3 * k + moment),
      stage === 2 ? 1 : 0.5,
      out,
      tape.sampleSeeds.row(4 * k + stage),
      delayed ? seeds + <usize>(moment + 1) * stride : later,
      stage === 1 ? 2 * weight : weight,
      stage < 3 ? out + stride : zero,
      gradient,
      nextGradient,
      tape.laggedPulled.row(stage),
    );
  }

  const costate = later - stride;
  const direct = delayed ? seeds : zero;
  for (let at: usize = 0; at < bytes; at += 16) {
    const early = add(v128.load(pulled + at), v128.load(pulled + stride + at));
    const late = add(v128.load(pulled + 2 * stride + at), v128.load(pulled + 3 * stride + at));
    v128.store(costate + at, add(v128.load(later + at), add(add(early, late), v128.load(direct + at))));
  }
  if (delayed) visitTaps(tape, k, Visit.Credit);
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
  if (tape.hasDelays) visitTaps(tape, k, Visit.Credit);
}
