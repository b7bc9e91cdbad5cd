import { firstSteps } from "../grid/breakpoints";
import { fixedSteps, mostSteps } from "../settings";
import { Problem } from "./problem";

// The succession of grids that a solve goes through.

/** Half the 1000 steps of Lenhart and Workman's programs, so that the second grid is theirs. */
const TEXTBOOK_FIRST_STEPS = 500;

export function startingSteps(problem: Problem, warmStarts: bool): i32 {
  if (fixedSteps === 0) return warmStarts ? firstSteps(problem) : TEXTBOOK_FIRST_STEPS;
  let steps = (fixedSteps + 1) >> 1;
  while (warmStarts && steps >= 4 * firstSteps(problem)) steps = (steps + 1) >> 1;
  return steps;
}

export function isOnLastGrid(problem: Problem): bool {
  if (fixedSteps > 0) return problem.steps >= fixedSteps;
  return 2 * problem.steps > mostSteps || problem.progress.work > problem.progress.workAllowed;
}

/** `factor` times the steps, within the limit. A grid within two thirds of the user's is replaced by it. */
export function largerSteps(problem: Problem, factor: i32): i32 {
  const steps = problem.steps * factor;
  if (fixedSteps === 0) return steps > mostSteps ? 2 * problem.steps : steps;
  return 3 * steps > 2 * fixedSteps ? fixedSteps : steps;
}
