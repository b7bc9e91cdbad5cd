import { Run } from "../grid/run";
import { addProduct, clamp, mul, splat, sub, sumOfLanes } from "../math/lanes";
import { controlCount } from "../shape";
import { Vec } from "../vec";
import { Problem } from "./problem";

/** A control that stays below this fraction of its reach is still judged against that fraction. */
export const SMALLEST_SIZE: f64 = 1e-3;

/** What a control's changes are judged against: its range or its peak, whichever is less. */
export function sizeOfControl(problem: Problem, controls: Vec, control: i32): f64 {
  const stride = problem.run.stride;
  let peak = splat(0);
  for (let at = control * stride, end = at + stride; at < end; at += 2)
    peak = f64x2.pmax(peak, f64x2.abs(controls.pair(at)));
  const largest = max(f64x2.extract_lane(peak, 0), f64x2.extract_lane(peak, 1));
  return min(
    problem.upper(control) - problem.lower(control),
    max(largest, SMALLEST_SIZE * problem.scales.controls[control]),
  );
}

/** The trapezoidal weights of the nodes, padded like one control. */
export function fillWeights(run: Run, weights: Vec): void {
  weights.resize(run.stride);
  const times = run.times;
  const steps = run.steps;
  for (let k = 1; k < steps; k += 2) weights.setPair(k, mul(splat(0.5), sub(times.pair(k + 1), times.pair(k - 1))));
  weights[run.stride - 1] = 0;
  weights[0] = run.weight(0);
  weights[steps] = run.weight(steps);
}

/**
 * The root-mean-square distance from the controls to `clip(u - inverseCurvature * gradient)`, relative to their sizes.
 * With `inverseCurvature` the reciprocal of the node's weight times d2H/du2, that is Pontryagin's control formula.
 */
export function residualOf(problem: Problem, controls: Vec, gradient: Vec, inverseCurvature: Vec, weights: Vec): f64 {
  const stride = problem.run.stride;
  let total: f64 = 0;
  let free = 0;
  for (let control = 0; control < controlCount; control++) {
    if (!problem.isFree(control)) continue;
    const lower = splat(problem.lower(control));
    const upper = splat(problem.upper(control));
    let sum = splat(0);
    for (let k = 0, at = control * stride; k < stride; k += 2, at += 2) {
      const value = controls.pair(at);
      const change = clamp(
        f64x2.neg(mul(inverseCurvature.pair(at), gradient.pair(at))),
        sub(lower, value),
        sub(upper, value),
      );
      sum = addProduct(sum, weights.pair(k), mul(change, change));
    }
    const size = sizeOfControl(problem, controls, control);
    total += sumOfLanes(sum) / size / size;
    free++;
  }
  return free === 0 ? 0 : sqrt(total / free / problem.run.span);
}

const ratios = new Vec();

/**
 * Solves, in place, with the mass matrix of one control's hat functions, each step's part weighted by `density`
 * (1 if that address is 0). A node whose `pinned` entry is not 0 holds its own solution.
 */
export function solveMass(run: Run, values: usize, density: usize, pinned: usize): void {
  const steps = run.steps;
  const times = run.times.start;
  ratios.resize(steps + 1);
  const ratio = ratios.start;
  const end = (<usize>steps) << 3;
  // `before` and `after` are the off-diagonal entries either side of the node; its diagonal is twice their sum.
  let before: f64 = 0;
  let lastRatio: f64 = 0;
  let lastValue: f64 = 0;
  for (let at: usize = 0; at <= end; at += 8) {
    let after: f64 = 0;
    if (at < end) {
      const level = density ? load<f64>(density + at) + load<f64>(density + at, 8) : 2;
      after = (load<f64>(times + at, 8) - load<f64>(times + at)) * level * (1.0 / 12);
    }
    if (pinned && load<i64>(pinned + at)) {
      lastRatio = 0;
      lastValue = load<f64>(values + at);
    } else {
      // The outer node of a first or last jump has no mass.
      const pivot = before + after === 0 ? 0 : 1 / (2 * (before + after) - before * lastRatio);
      lastValue = (load<f64>(values + at) - before * lastValue) * pivot;
      lastRatio = after * pivot;
      store<f64>(values + at, lastValue);
    }
    store<f64>(ratio + at, lastRatio);
    before = after;
  }
  lastValue = 0;
  for (let at = <isize>end; at >= 0; at -= 8) {
    lastValue = load<f64>(values + at) - load<f64>(ratio + at) * lastValue;
    store<f64>(values + at, lastValue);
  }
}
