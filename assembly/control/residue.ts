import { MOMENTS } from "../../src/layout/index";
import { tolerance } from "../settings";
import { constraintCount, controlCount, isEquality, pathCount } from "../shape";
import { tape } from "../step/method";
import { sampleValue } from "../step/samples";
import { trialLagrangian } from "./poll";
import { Problem } from "./problem";

/** A control that never leaves a bound by more than this fraction of its scale may be nothing but residue. */
const RESIDUE: f64 = 1e-6;
/** A rise of the objective below this fraction of its size is rounding. */
const ROUNDING: f64 = 1e-12;

/**
 * An optimiser may leave a control that is not worth using at 1e-24 rather than at 0. The states that it feeds are then
 * noise, on which no two grids agree. This puts such controls on their bounds, if that costs nothing.
 */
export function clearResidue(problem: Problem): void {
  const run = problem.run;
  const trial = problem.trial;
  for (let control = 0; control < controlCount; control++) {
    const first = control * run.stride;
    const lower = problem.lower(control);
    const upper = problem.upper(control);
    const bound = run.controls[first] - lower <= upper - run.controls[first] ? lower : upper;
    const limit = RESIDUE * problem.scales.controls[control];
    let largest: f64 = 0;
    for (let k = 0; k <= run.steps && largest <= limit; k++)
      largest = max(largest, abs(run.controls[first + k] - bound));
    if (largest === 0 || !(largest <= limit)) continue;
    trial.copy(run);
    const before = trialLagrangian(problem);
    for (let k = 0; k <= run.steps; k++) trial.controls[first + k] = bound;
    if (!(trialLagrangian(problem) <= before + ROUNDING * abs(before)) || !meetsConstraints(problem)) continue;
    run.controls.copy(trial.controls);
    run.integrated = false;
  }
}

/** Of the run on the tape. */
function meetsConstraints(problem: Problem): bool {
  const last = MOMENTS * problem.run.steps;
  for (let constraint = 0; constraint < constraintCount; constraint++) {
    const allowed = tolerance * problem.scales.constraints[constraint];
    for (let sample = constraint < pathCount ? 0 : last; sample <= last; sample += MOMENTS) {
      const value = sampleValue(tape, sample, constraint);
      if ((isEquality(constraint) ? abs(value) : value) > allowed) return false;
    }
  }
  return true;
}
