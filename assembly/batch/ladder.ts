import { Task } from "../../src/layout/index";
import { subdivide } from "../grid/refine";
import { resampleControls } from "../grid/resample";
import { carryOver } from "../newton/regrid";
import { fixedSteps, mostSteps, task } from "../settings";
import { Problem, Stage } from "./problem";
import { firstSteps } from "./simulate";
import { applyGuess } from "./table";

// The succession of grids that a solve goes through.

const CLASSIC_FIRST_STEPS = 500;

export function startingSteps(problem: Problem): i32 {
  if (task === Task.SolveClassically) return fixedSteps > 0 ? (fixedSteps + 1) >> 1 : CLASSIC_FIRST_STEPS;
  if (fixedSteps === 0) return firstSteps(problem);
  let steps = (fixedSteps + 1) >> 1;
  while (steps >= 4 * firstSteps(problem)) steps = (steps + 1) >> 1;
  return steps;
}

export function isOnLastGrid(problem: Problem): bool {
  return fixedSteps > 0
    ? problem.steps >= fixedSteps
    : 2 * problem.steps > mostSteps || problem.work > problem.workAllowed;
}

export function largerSteps(problem: Problem, factor: i32): i32 {
  const steps = problem.steps * factor;
  if (fixedSteps === 0) return steps > mostSteps ? 2 * problem.steps : steps;
  return 3 * steps > 2 * fixedSteps ? fixedSteps : steps;
}

export function restart(problem: Problem, steps: i32, end: f64): void {
  problem.steps = steps;
  problem.layGrid(problem.run, steps, end, true);
  applyGuess(problem, problem.run);
  if (problem.stage === Stage.Starting) subdivide(problem.run, problem.finer, problem.links, 2);
}

export function regrid(problem: Problem, steps: i32): void {
  if (task === Task.SolveClassically) restart(problem, steps, problem.run.end);
  else {
    if (problem.needsNewton) carryOver(problem, steps);
    else {
      problem.layGrid(problem.finer, steps, problem.run.end, true);
      resampleControls(problem.run, problem.finer);
    }
    problem.steps = steps;
    problem.adoptFiner();
  }
}
