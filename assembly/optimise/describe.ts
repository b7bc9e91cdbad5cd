import { gatherByControl, integrateAlone } from "../batch/lanes";
import { Problem } from "../batch/problem";
import { backward } from "../integrate/adjoint";
import { tape } from "../integrate/tape";
import { controlCount } from "../shape";
import { solveMass } from "./pontryagin";

/** Fills in the costates and curvature, and turns the gradient into the switching function. */
export function describeOptimum(problem: Problem): void {
  const run = problem.run;
  // Newton's method leaves its own, which include the constraints.
  if (problem.gradient.length !== run.controls.length) {
    integrateAlone(problem, run, true);
    backward(tape, true);
    tape.costates.gatherRows(0, problem.costates, run.steps + 2);
    gatherByControl(tape.rowGradients, 0, run, problem.gradient);
    gatherByControl(tape.curvatures, 0, run, problem.curvature);
  }
  for (let control = 0; control < controlCount; control++)
    solveMass(run, problem.gradient.address(control * run.stride), 0, 0);
}
