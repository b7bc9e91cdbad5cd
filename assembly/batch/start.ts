import { Header, Outcome, Setting, Task, Trait } from "../../src/layout/index";
import { breakSymmetry, findReach, searchConstants } from "../optimise/guess";
import { randomFraction, randomiseGuess } from "../optimise/random-guess";
import { fixedSteps, settings, task } from "../settings";
import { constraintCount, hasTrait } from "../shape";
import { RESOLVED } from "./estimate";
import { isOnLastGrid, largerSteps, restart, startingSteps } from "./ladder";
import { Problem, Stage } from "./problem";
import { applyGuess, readGuess, table } from "./table";

// Finding a grid and a first guess from which a solve can begin.

/** A first guess that overflows on this many steps is taken to blow up, rather than to be stiff. */
const STEPS_BEFORE_SEARCH = 800;

export function beginSolve(problem: Problem): void {
  problem.needsNewton = task === Task.Solve && (constraintCount > 0 || problem.hasFreeEnd || hasTrait(Trait.Coupled));
  readGuess(problem, true);
  const earliest = problem.constants[Header.EarliestEnd];
  const latest = problem.constants[Header.End];
  const guessed = settings[Setting.GuessedEnd];
  const isGuessed = problem.start === 0 && guessed >= earliest && guessed <= latest;
  const fraction = problem.start === 0 ? 0.5 : 0.01 + 0.98 * randomFraction(problem);
  restart(problem, startingSteps(problem), isGuessed ? guessed : earliest + fraction * (latest - earliest));
}

export function judgeStart(problem: Problem): void {
  const survives = problem.run.isFinite();
  const isLast = isOnLastGrid(problem);
  const isResolved = survives && problem.gap <= RESOLVED;
  const end = problem.run.end;
  // A guess that is merely hard to integrate is kept if the user chose it, or if the user chose the grid.
  const isWanted = survives && (table.length > 0 || fixedSteps > 0 || constraintCount === 0);
  if (!isResolved && !isWanted && !problem.searchedConstants && (isLast || problem.steps >= STEPS_BEFORE_SEARCH)) {
    problem.searchedConstants = true;
    restart(problem, searchConstants(problem, true) ? startingSteps(problem) : problem.steps, end);
  } else if (isResolved || (survives && (isLast || problem.steps >= 8 * STEPS_BEFORE_SEARCH))) {
    findReach(problem);
    problem.stage = Stage.Refining;
    if (problem.start > 0) randomiseGuess(problem);
    else if (constraintCount > 0 && table.length === 0 && searchConstants(problem, false))
      applyGuess(problem, problem.run);
    else if (task === Task.Solve && table.length === 0) breakSymmetry(problem);
  } else if (!isLast) restart(problem, largerSteps(problem, survives ? 2 : 4), end);
  else {
    problem.outcome = Outcome.Diverged;
    problem.stage = Stage.Finished;
  }
}
