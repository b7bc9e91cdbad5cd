import { Note } from "../../../src/layout/index";
import { loadAlone } from "../../grid/lanes";
import { Problem } from "../problem";
import { barrier } from "./barrier";
import { carriedBy } from "./carried";
import { constraints } from "./constraints";
import { expansion } from "./expansion";
import { acceptTrial, tryOpenLoop, tryWithFeedback } from "./iterate";
import { riccati } from "./riccati";
import { stepper } from "./step";
import { variables } from "./variables";

/** Moves the controls strictly inside their bounds, by less if that makes the run blow up. */
export function enterInterior(problem: Problem, level: f64): bool {
  const run = problem.run;
  const trial = problem.trial;
  const follows = carriedBy(problem).warm && problem.notes & Note.Unstable;
  // A control without bounds is moved either way, in case it sits on the edge of a root's domain.
  for (
    let push = carriedBy(problem).warm ? 1e-4 : min(10 * level, 0.05), side: f64 = 1;
    push > 1e-12;
    push *= 0.2, side = -side
  ) {
    trial.copy(run);
    for (let at = 0; at < run.controls.length; at++) {
      if (barrier.shares[at] === 0) continue;
      const lower = barrier.lower.bounds[at];
      const upper = barrier.upper.bounds[at];
      const size =
        at === variables.endIndex || carriedBy(problem).warm
          ? barrier.sizes[at]
          : problem.scales.controls[at / run.stride];
      const margin = push * min(size, upper - lower);
      // The slight ramp breaks any symmetry that would hold the search on a saddle.
      const ramp = carriedBy(problem).warm ? 0 : 0.1 * side * margin * (1 + <f64>(at % run.stride) / run.stride);
      trial.controls[at] = min(max(run.controls[at], lower + margin), upper - margin) + ramp;
    }
    if (follows ? followPlan(problem, level) : tryOpenLoop(problem)) {
      acceptTrial(problem);
      barrier.prepare(problem);
      return true;
    }
    if (follows) break;
  }
  problem.run.integrated = false;
  return false;
}

/** On a new grid an unstable system would stray from the last optimum at once, so it is steered along it. */
function followPlan(problem: Problem, level: f64): bool {
  problem.run.controls.copy(problem.trial.controls);
  loadAlone(problem, problem.run);
  constraints.expand(problem, level * problem.scales.objective);
  expansion.compute(problem, problem.kkt.costates);
  barrier.centreDuals(problem.run.controls, level * problem.scales.objective);
  if (!stepper.factor(problem, level * problem.scales.objective)) return false;
  riccati.offsets.zero(problem.run.controls.length);
  return tryWithFeedback(problem, 0);
}
