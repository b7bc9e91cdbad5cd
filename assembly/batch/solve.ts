import { Note, Outcome, Task, Trait } from "../../src/layout/index";
import { subdivide } from "../grid/refine";
import { sumLocalErrors } from "../newton/instability";
import { solveByNewton } from "../newton/newton";
import { violationBetweenNodes } from "../newton/regrid";
import { adaptSpacing } from "../optimise/adapt";
import { narrowsReach } from "../optimise/guess";
import { improvesOnPolling } from "../optimise/poll";
import { sweepPicked } from "../optimise/sweep";
import { accuracy, fixedSteps, task } from "../settings";
import { constraintCount, hasTrait, pathCount } from "../shape";
import { differenceFromCoarser, inheritsEstimate, RESOLVED, rememberFinal, scaledGap } from "./estimate";
import { bySize, cohort, compareGrids } from "./group";
import { isOnLastGrid, largerSteps, regrid } from "./ladder";
import { integrateBoth } from "./lanes";
import { Problem, Stage } from "./problem";
import { judgeStart } from "./start";
import { applyGuess } from "./table";

// Coarse to fine: each grid starts from the optimum of the last, and the two together estimate the error.

/** A failure on a resolved grid counts 3, on another 1. */
const MOST_FAILURES = 9;
const MOST_NARROWINGS = 5;
const MOST_SETTLING_ROUNDS = 8;

export function solveRound(from: i32, to: i32): void {
  bySize(
    from,
    to,
    (problem: Problem): i32 => (problem.stage === Stage.Refining && !problem.needsNewton ? problem.run.steps : 0),
    sweepPicked,
  );
  for (let i = from; i < to; i++) {
    const problem = cohort[i];
    if (problem.stage !== Stage.Refining) continue;
    if (problem.needsNewton) solveByNewton(problem);
    if (inheritsEstimate(problem)) finishWithoutComparing(problem);
    else subdivide(problem.run, problem.finer, problem.links, 2);
  }
  compareGrids(from, to);
  for (let i = from; i < to; i++) {
    const problem = cohort[i];
    if (problem.stage === Stage.Starting) judgeStart(problem);
    else if (problem.stage !== Stage.Refining) continue;
    else if (problem.outcome !== Outcome.Success) judgeFailure(problem);
    else if (problem.narrowings < MOST_NARROWINGS && narrowsReach(problem)) {
      problem.narrowings++;
      problem.warm = false;
    } else judgeOptimum(problem);
  }
}

function finishWithoutComparing(problem: Problem): void {
  problem.error = scaledGap(problem) + differenceFromCoarser(problem, false);
  problem.stage = Stage.Finished;
}

function judgeOptimum(problem: Problem): void {
  let integrationError = (problem.gap * 16) / 15;
  if (problem.notes & Note.Unstable && integrationError > accuracy)
    integrationError = min(integrationError, sumLocalErrors(problem));
  else problem.notes &= ~Note.Unstable;
  const trusted = !(problem.notes & Note.Unstable) && problem.gap <= RESOLVED;
  const controlError = max(
    differenceFromCoarser(problem, trusted),
    pathCount > 0 && trusted ? violationBetweenNodes(problem) : 0,
  );
  // An error that a finer grid does not halve is the optimiser's, as it can be in a state that is steered close to 0.
  if (controlError > 0.5 * problem.error) problem.polishes = true;
  problem.error = integrationError + controlError;

  const isLast = isOnLastGrid(problem);
  if (isLast || (fixedSteps === 0 && problem.error <= accuracy)) {
    const rounds = problem.work <= problem.workAllowed ? MOST_SETTLING_ROUNDS : fixedSteps > 0 ? 2 : 0;
    if (!problem.settled && problem.settlingRounds++ < rounds) {
      regrid(problem, problem.steps);
      return;
    }
    if (!problem.settled) problem.notes |= Note.UnresolvedSwitching;
    if (fixedSteps === 0 && !(problem.error <= accuracy)) problem.outcome = Outcome.GridLimit;
    else if (hasTrait(Trait.Branching) && improvesOnPolling(problem)) problem.outcome = Outcome.Discontinuous;
    problem.stage = Stage.Finished;
    return;
  }

  if (integrationError <= RESOLVED) rememberFinal(problem, trusted);
  adaptSpacing(problem, integrationError, controlError, pathCount > 0 && trusted);
  // A fixed grid needs no estimate on the way, so it is approached in long strides.
  const strides = fixedSteps > 0 && !problem.needsNewton && integrationError <= RESOLVED;
  regrid(problem, largerSteps(problem, strides ? 16 : 2));
  if (integrationError > RESOLVED) keepBetterOfGuess(problem);
}

function judgeFailure(problem: Problem): void {
  const isLast = isOnLastGrid(problem);
  const isResolved = problem.gap <= RESOLVED;
  // The sweep also stalls where it presses against the edge of what the grid can integrate.
  const blamesGrid = !isLast && problem.gap > 0.01 * RESOLVED && (!isResolved || problem.failures < MOST_FAILURES / 2);
  problem.trustsGrid = problem.isPaused && !blamesGrid;
  problem.isPaused = false;
  if (task === Task.Solve && !problem.needsNewton && !blamesGrid) {
    problem.needsNewton = !problem.trustsGrid;
    return;
  }
  problem.failures +=
    (isResolved && problem.needsNewton && !problem.overflowed) || task === Task.SolveClassically ? 3 : 1;
  // A target may be out of reach of a coarse grid alone, in which case a finer one comes closer.
  const staysInfeasible =
    problem.outcome === Outcome.Infeasible && isResolved && problem.violation > 0.7 * problem.previousViolation;
  problem.previousViolation = problem.outcome === Outcome.Infeasible ? problem.violation : NaN;
  if (isLast || (fixedSteps === 0 && (staysInfeasible || problem.failures >= MOST_FAILURES))) {
    problem.error = (problem.gap * 16) / 15;
    if (!problem.run.isFinite()) problem.outcome = Outcome.Diverged;
    problem.stage = Stage.Finished;
    return;
  }
  problem.junctionCount = 0;
  problem.overflowed = false;
  problem.warm = false;
  adaptSpacing(problem, problem.gap, 0, false);
  regrid(problem, largerSteps(problem, problem.failures >= MOST_FAILURES ? 64 : 2));
  keepBetterOfGuess(problem);
}

/** An optimum of a grid that was too coarse may be an artefact, and a worse start than the first guess. */
function keepBetterOfGuess(problem: Problem): void {
  if (problem.notes & Note.Unstable) return;
  problem.finer.copy(problem.run);
  applyGuess(problem, problem.finer);
  integrateBoth(problem);
  if (problem.run.isFinite() && (constraintCount > 0 || !(problem.finer.objective < problem.run.objective))) return;
  problem.adoptFiner();
  problem.warm = false;
  problem.multipliers.length = 0;
}
