import { Run } from "../../grid/run";
import { controlCount } from "../../shape";
import { Vec } from "../../vec";
import { solveMass } from "../pontryagin";
import { Problem } from "../problem";

// A control has a kink where it meets a bound. Straight pieces that miss the kink leave an error of second order in the
// states, against fourth elsewhere, so the next grid gets a node there. The formula's value before clipping is smooth,
// and shows where it crosses the bound far more sharply than the control does.

const unclipped = new Vec();

/** Where between two values, as a fraction of the way, a straight line meets `level`; NaN if it does not. */
export function crossing(before: f64, after: f64, level: f64): f64 {
  return before < level === after < level ? NaN : (level - before) / (after - before);
}

/** Lists the times of the kinks of the run's controls, given the gradient and H_uu there. */
export function findKinks(problem: Problem, gradient: Vec, curvature: Vec, times: Vec): void {
  const run = problem.run;
  times.length = 0;
  unclipped.copy(gradient);
  for (let control = 0, first = 0; control < controlCount; control++, first += run.stride) {
    if (!problem.isFree(control) || !meetsBound(problem, control)) continue;
    solveMass(run, unclipped.address(first), curvature.address(first), 0);
    const lower = problem.lower(control);
    const upper = problem.upper(control);
    let before = run.controls[first] - unclipped[first];
    for (let k = 0; k < run.steps; k++) {
      const after = run.controls[first + k + 1] - unclipped[first + k + 1];
      addKink(run, k, crossing(before, after, lower), times);
      addKink(run, k, crossing(before, after, upper), times);
      before = after;
    }
  }
}

/** Whether the control is on a bound at some nodes and off it at others. */
function meetsBound(problem: Problem, control: i32): bool {
  const run = problem.run;
  const lower = problem.lower(control);
  const upper = problem.upper(control);
  const first = run.controls[control * run.stride];
  for (let at = control * run.stride, end = at + run.steps; at <= end; at++) {
    const value = run.controls[at];
    if (first === lower || first === upper ? value !== first : value === lower || value === upper) return true;
  }
  return false;
}

/** A kink this near an end, as a fraction of the step, is a control that only touches its bound there. */
const TOUCHING: f64 = 0.1;

function addKink(run: Run, k: i32, fraction: f64, times: Vec): void {
  if (isNaN(fraction) || (k === 0 && fraction < TOUCHING) || (k === run.steps - 1 && fraction > 1 - TOUCHING)) return;
  times.push(run.times[k] + fraction * run.length(k));
}
