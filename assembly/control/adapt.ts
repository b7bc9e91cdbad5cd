import { Comparison } from "../grid/comparison";
import { localErrors, measureLocalErrors } from "../grid/refine";
import { halvingGain } from "../grid/richardson";
import { exp, log } from "../math/exponential";
import { mul, splat } from "../math/lanes";
import { accuracy, fixedSteps } from "../settings";
import { controlCount, isSigned, stateCount, stateSlots } from "../shape";
import { stepper } from "../step/method";
import { Vec } from "../vec";
import { stepViolations } from "./between-nodes";
import { Optimiser } from "./optimiser";
import { sizeOfControl } from "./pontryagin";
import { Problem } from "./problem";

// Each grid has twice the steps of the last, so that problems at the same stage can share the lanes.
// This decides where the new ones go, by equidistributing the error (de Boor 1973).

/** Every part of the horizon is refined at least this much, so that comparing two grids tests all of it. */
const LEAST_REFINEMENT: f64 = 1.4;
/** That of straight pieces. */
const CONTROL_ORDER = 2;
/** How fast the step may grow with distance. */
const GRADING: f64 = 0.25;
/** The fraction of the accuracy that each source of error is planned to use. */
const SAFETY: f64 = 0.2;

/** A population below this fraction of what it will reach is taken to grow from other sources. */
const SMALLEST_SEED: f64 = 1e-6;

/** The most that one broken constraint may ask a step to be split into. */
const MOST_PARTS: f64 = 16;

/** How many steps each present step should become. */
const wanted = new Vec();
const bends = new Vec();
const lengths = new Vec();
const shares = new Vec();

function root(x: f64, degree: f64): f64 {
  return f64x2.extract_lane(exp(mul(log(splat(x)), splat(1 / degree))), 0);
}

/** Raises `wanted` to the cheapest split that cuts the sum of `errors`, which are of `order`, by `factor`. */
function plan(errors: Vec, order: f64, factor: f64): void {
  let total: f64 = 0;
  let roots: f64 = 0;
  for (let k = 0; k < errors.length; k++) {
    total += errors[k];
    errors[k] = root(errors[k], order + 1);
    roots += errors[k];
  }
  // No source may ask for more than the whole next grid, which would crowd out the other.
  const scale = min(root((factor * roots) / total, order), (2 * errors.length) / roots);
  if (isFinite(scale)) for (let k = 0; k < errors.length; k++) wanted[k] = max(wanted[k], scale * errors[k]);
}

/**
 * An error in a population that is still small grows with it. So it counts relative to the population's size then,
 * times the share of its peak that is still to come.
 */
function countEarlyErrors(grids: Comparison, state: i32): void {
  const run = grids.coarse;
  const peak = run.peak(state);
  for (let k = run.steps, toCome: f64 = 0, later: f64 = NaN; k >= 0; k--) {
    const value = run.state(k, state);
    toCome = max(toCome, value);
    const error = (value - grids.linked[k * stateSlots + state]) / max(value, SMALLEST_SEED * toCome);
    const added = (abs(later - error) * toCome) / peak;
    if (k < run.steps && added > localErrors[k]) localErrors[k] = added;
    later = error;
  }
}

/** The area by which straight pieces may miss the controls, step by step. */
function measureBends(problem: Problem): void {
  const run = problem.run;
  bends.zero(run.steps);
  for (let control = 0; control < controlCount; control++) {
    if (!problem.isFree(control)) continue;
    const size = sizeOfControl(problem, run.controls, control);
    for (let k = 1, at = control * run.stride + 1; k < run.steps; k++, at++) {
      const before = run.length(k - 1);
      const after = run.length(k);
      if (before === 0 || after === 0) continue;
      const turn = abs(
        (run.controls[at + 1] - run.controls[at]) / after - (run.controls[at] - run.controls[at - 1]) / before,
      );
      bends[k - 1] += (turn * before * before) / size;
      bends[k] += (turn * after * after) / size;
    }
  }
}

/** Reshapes the problem's spacing for a grid of twice the size. */
export function adaptSpacing(
  problem: Problem,
  grids: Comparison,
  optimiser: Optimiser,
  integrationError: f64,
  controlError: f64,
  withViolations: bool,
): void {
  if (fixedSteps > 0 || !optimiser.warmStarts || !isFinite(grids.gap)) return;
  const run = problem.run;
  const steps = run.steps;
  const spacing = problem.spacing;
  wanted.zero(steps);
  measureLocalErrors(run, grids.linked);
  for (let state = 0; state < stateCount; state++)
    if (!isSigned(state) && run.state(0, state) > 0) countEarlyErrors(grids, state);
  plan(localErrors, stepper.order, integrationError / (SAFETY * accuracy));
  measureBends(problem);
  optimiser.excuseJumps(problem, bends);
  plan(bends, CONTROL_ORDER, isFinite(controlError) ? controlError / (SAFETY * accuracy) : halvingGain(CONTROL_ORDER));

  for (let k = 0; k < steps && withViolations; k++) {
    wanted[k] = max(wanted[k], min(sqrt(stepViolations[k] / (SAFETY * accuracy)), MOST_PARTS));
  }

  // `shares` counts the steps that the old spacing gives to each, which leaves out those crowded around switches.
  shares.resize(steps);
  let excess: f64 = 0;
  for (let k = 0, before: f64 = 0; k < steps; k++) {
    const after = spacing.shareAt((run.times[k + 1] - run.times[0]) / run.span);
    shares[k] = (after - before) * problem.steps;
    wanted[k] = max(wanted[k] - LEAST_REFINEMENT, 0) * min(shares[k], 1);
    excess += wanted[k];
    before = after;
  }
  const spare = (2 - LEAST_REFINEMENT) * problem.steps;
  const evenly = 2 - min(excess, spare) / problem.steps;
  lengths.resize(steps);
  for (let k = 0; k < steps; k++) {
    const count = evenly * shares[k] + wanted[k] * min(1, spare / excess);
    lengths[k] = count > 0 ? run.length(k) / count : Infinity;
  }
  for (let k = 1; k < steps; k++) lengths[k] = min(lengths[k], lengths[k - 1] + GRADING * run.weight(k));
  for (let k = steps - 1; k > 0; k--) lengths[k - 1] = min(lengths[k - 1], lengths[k] + GRADING * run.weight(k));

  spacing.reset();
  let total: f64 = 0;
  for (let k = 0; k <= steps; k++) {
    if (k < steps && run.length(k) === 0) continue;
    spacing.positions.push((run.times[k] - run.times[0]) / run.span);
    spacing.shares.push(total);
    if (k < steps) total += run.length(k) / lengths[k];
  }
  for (let i = 0; i < spacing.shares.length; i++) spacing.shares[i] /= total;
}
