import { Run } from "../grid/run";
import { add, addProduct, clamp, div, mul, splat, sub, sumOfLanes } from "../math/lanes";
import { controlCount } from "../shape";
import { Vec } from "../vec";
import { Problem } from "./problem";

/** A control that stays below this fraction of its scale is still judged against that fraction. */
export const SMALLEST_SIZE: f64 = 1e-3;

export function peakOf(controls: Vec, control: i32, stride: i32): f64 {
  let peak = splat(0);
  for (let at = controls.address(control * stride), end = controls.address((control + 1) * stride); at < end; at += 16)
    peak = f64x2.pmax(peak, f64x2.abs(v128.load(at)));
  return max(f64x2.extract_lane(peak, 0), f64x2.extract_lane(peak, 1));
}

/** What a control's changes are judged against: its range or its peak, whichever is less. */
export function sizeOfControl(problem: Problem, controls: Vec, control: i32): f64 {
  const peak = max(peakOf(controls, control, problem.run.stride), SMALLEST_SIZE * problem.scales.controls[control]);
  return min(problem.upper(control) - problem.lower(control), peak);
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

/** The doubles at `at` and `apart` bytes on. */
function loadApart(at: usize, apart: usize): v128 {
  return v128.load64_lane(at + apart, v128.load64_zero(at), 1);
}

function storeApart(at: usize, apart: usize, value: v128): void {
  v128.store64_lane(at, value, 0);
  v128.store64_lane(at + apart, value, 1);
}

/**
 * Solves, in place, with the mass matrix of one control's hat functions, each step's part weighted by `density`
 * (1 if that address is 0). A node whose `pinned` entry is not 0 holds its own solution. This is the Thomas algorithm,
 * whose time goes in waiting for divisions, so a second control that lies `apart` bytes on is solved for nothing.
 */
export function solveMass(run: Run, values: usize, density: usize, pinned: usize, apart: usize = 0): void {
  const times = run.times.start;
  ratios.resize(2 * (run.steps + 1));
  const ratio = ratios.start;
  const end = (<usize>run.steps) << 3;
  const zero = splat(0);
  const one = splat(1);
  // `before` and `after` are the off-diagonal entries either side of the node; its diagonal is twice their sum.
  let before = zero;
  let lastRatio = zero;
  let lastValue = zero;
  for (let at: usize = 0; at <= end; at += 8) {
    let after = zero;
    if (at < end) {
      const level = density
        ? add(inline.always(loadApart(density + at, apart)), inline.always(loadApart(density + at + 8, apart)))
        : add(one, one);
      after = mul(splat((load<f64>(times + at, 8) - load<f64>(times + at)) * (1.0 / 12)), level);
    }
    const half = add(before, after);
    const isPinned = pinned ? inline.always(loadApart(pinned + at, apart)) : zero;
    const given = inline.always(loadApart(values + at, apart));
    // The outer node of a first or last jump has no mass.
    const isFree = v128.andnot(f64x2.ne(half, zero), isPinned);
    const pivot = v128.and(div(one, sub(add(half, half), mul(before, lastRatio))), isFree);
    lastValue = add(mul(sub(given, mul(before, lastValue)), pivot), v128.and(given, isPinned));
    lastRatio = mul(after, pivot);
    inline.always(storeApart(values + at, apart, lastValue));
    v128.store(ratio + 2 * at, lastRatio);
    before = after;
  }
  lastValue = zero;
  for (let at = <isize>end; at >= 0; at -= 8) {
    lastValue = sub(inline.always(loadApart(values + at, apart)), mul(v128.load(ratio + 2 * at), lastValue));
    inline.always(storeApart(values + at, apart, lastValue));
  }
}
