import { MOMENTS } from "../../src/layout/index";
import { SMALLEST_JUDGED } from "../grid/discrepancy";
import { integrateAlone } from "../grid/lanes";
import { accuracy } from "../settings";
import { constraintCount, controlCount } from "../shape";
import { tape } from "../step/method";
import { sampleValue } from "../step/samples";
import { sizeOfControl } from "./pontryagin";
import { Problem } from "./problem";

/** A poll moves one control over one of this many parts of the horizon, or over all of it. */
const WINDOWS = 6;
/** As a fraction of the control's size: enough to move a switch visibly, yet still a local change. */
const NUDGE: f64 = 0.02;

/**
 * The adjoint cannot see that a control moves the time at which an `if` changes branch, so a zero gradient proves
 * nothing there. This tries small changes of each control directly, as a pattern search polls (Torczon 1997),
 * and tells whether one of them is better.
 */
export function improvesOnPolling(problem: Problem, error: f64): bool {
  const run = problem.run;
  const trial = problem.trial;
  const margin = max(accuracy, error) * max(abs(run.objective), SMALLEST_JUDGED * run.objectiveVariation());
  trial.copy(run);
  const current = trialLagrangian(problem);
  for (let control = 0; control < controlCount; control++) {
    const nudge = NUDGE * sizeOfControl(problem, run.controls, control);
    // The last window is the whole horizon.
    for (let poll = 0; poll <= 2 * WINDOWS + 1 && nudge > 0; poll++) {
      trial.copy(run);
      for (let k = 0; k <= run.steps; k++) {
        const window = min(<i32>((WINDOWS * (run.times[k] - run.times[0])) / run.span), WINDOWS - 1);
        if (poll >> 1 !== window && poll >> 1 !== WINDOWS) continue;
        const at = control * run.stride + k;
        trial.controls[at] = problem.clip(control, run.controls[at] + (poll & 1 ? nudge : -nudge));
      }
      if (trialLagrangian(problem) < current - margin) return true;
    }
  }
  return false;
}

export function trialLagrangian(problem: Problem): f64 {
  integrateAlone(problem, problem.trial, false);
  return lagrangianOnTape(problem);
}

/** Of the trial in `trial`. Its grid may differ from the run's if there are final constraints alone. */
export function lagrangianOnTape(problem: Problem): f64 {
  const forces = problem.kkt.forces;
  const shift = MOMENTS * (problem.trial.steps - problem.run.steps);
  let sum = problem.trial.objective;
  for (let entry = 0; entry < forces.length; entry++) {
    if (forces[entry] !== 0)
      sum += forces[entry] * sampleValue(tape, entry / constraintCount + shift, entry % constraintCount);
  }
  return sum;
}
