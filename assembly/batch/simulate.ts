import { Detail, Header, Outcome, Task, Trait } from "../../src/layout/index";
import { addDiscontinuity, beginKnots } from "../grid/breakpoints";
import { Knot, knots } from "../grid/knots";
import { measureLocalErrors, refineWorst, subdivide, thin } from "../grid/refine";
import { Run } from "../grid/run";
import { accuracy, detail, fixedSteps, mostSteps, task } from "../settings";
import { hasTrait, stateCount } from "../shape";
import { failsAtOnce } from "./failure";
import { cohort, compareGrids } from "./group";
import { Problem, Stage } from "./problem";
import { applyGuess, readGuess, table } from "./table";

/** A fixed grid is first checked against one this much coarser, which costs an eighth more rather than twice. */
const THINNING = 8;
/** Fourth order promises THINNING^4; the rest is a margin. */
const THINNING_GAIN: f64 = 1024;
const MOST_LOCAL_ROUNDS = 24;

/** A forced model starts finer, so that a short pulse is less likely to fall between the nodes. */
export function firstSteps(): i32 {
  if (hasTrait(Trait.Pulsed)) return task === Task.Simulate ? 6400 : 800;
  return hasTrait(Trait.Forced) ? 200 : 50;
}

export function beginSimulation(problem: Problem): void {
  readGuess(problem, false);
  if (fixedSteps === 0) {
    layScheduledGrid(problem, problem.run, firstSteps());
    prepareFiner(problem, 2);
    return;
  }
  layScheduledGrid(problem, problem.finer, fixedSteps);
  if (hasTrait(Trait.Rough) || fixedSteps < 4 * THINNING * problem.finer.knots.length) checkByHalving(problem);
  else {
    thin(problem.finer, problem.run, problem.links, THINNING);
    problem.keepsFiner = detail !== Detail.Summary;
    if (!problem.keepsFiner && problem.finer.knots.length === 2) problem.skipping = ctz(THINNING);
  }
}

function layScheduledGrid(problem: Problem, run: Run, steps: i32): void {
  beginKnots(problem.constants, problem.constants[Header.End], false);
  if (table.length > 0) {
    const schedule = problem.guess;
    for (let k = 0; k < schedule.steps; k++)
      if (schedule.length(k) === 0) addDiscontinuity(schedule.times[k], Knot.Jump, 0);
    knots.addNodesOf(schedule);
  }
  problem.finishGrid(run, steps);
  applyGuess(problem, run);
}

function prepareFiner(problem: Problem, parts: i32): void {
  subdivide(problem.run, problem.finer, problem.links, parts);
  problem.keepsFiner = fixedSteps === 0;
  problem.skipping = !problem.keepsFiner && problem.finer.steps === 2 * problem.run.steps ? 1 : 0;
}

function checkByHalving(problem: Problem): void {
  problem.adoptFiner();
  problem.stage = Stage.Refining;
  prepareFiner(problem, 2);
}

export function simulationRound(from: i32, to: i32): void {
  compareGrids(from, to);
  for (let i = from; i < to; i++) {
    const problem = cohort[i];
    if (problem.stage >= Stage.Finished) continue;
    if (fixedSteps > 0) judgeFixed(problem);
    else judgeRefined(problem);
  }
}

function judgeFixed(problem: Problem): void {
  if (problem.stage === Stage.Refining) finish(problem, (problem.gap * 16) / 15);
  else if (problem.gap > min(accuracy * THINNING_GAIN, 1e-2) || !isSmooth(problem.finer)) checkByHalving(problem);
  else {
    problem.adoptFiner();
    finish(problem, problem.gap / THINNING_GAIN);
  }
}

function isSmooth(run: Run): bool {
  for (let state = 0; state < stateCount && hasTrait(Trait.Rooted); state++) if (!(run.lowest[state] > 0)) return false;
  return run.isFinite();
}

function judgeRefined(problem: Problem): void {
  const gap = problem.gap;
  // Halving the step gains 16 on a smooth problem. Count on no more than the last halving delivered.
  const gain = problem.previousGap / gap;
  const divisor = isFinite(gain) ? min(max(gain - 1, 0.5), hasTrait(Trait.Rough) && gain < 12 ? 1 : 10) : 0.5;
  const error = gap / divisor;
  const overflowed = !problem.finer.isFinite(stateCount);
  problem.previousGap = gap;

  if (error <= accuracy || 2 * problem.finer.steps > mostSteps || (overflowed && failsAtOnce(problem))) {
    problem.adoptFiner();
    finish(problem, error);
    if (error > accuracy && problem.outcome === Outcome.Success) problem.outcome = Outcome.GridLimit;
    return;
  }
  if (!(gain < 6 && tryLocalRefinement(problem))) problem.adoptFiner();
  // After an overflow there is no estimate to lose by a longer stride.
  prepareFiner(problem, overflowed && 16 * problem.run.steps <= mostSteps ? 8 : 2);
  if (overflowed) problem.previousGap = NaN;
}

function tryLocalRefinement(problem: Problem): bool {
  if (problem.gap > 0.1 || problem.localRounds >= MOST_LOCAL_ROUNDS) return false;
  measureLocalErrors(problem.run, problem.linked);
  if (!refineWorst(problem.run, problem.finer, problem.links, 0)) return false;
  problem.adoptFiner();
  problem.localRounds++;
  problem.previousGap = hasTrait(Trait.Rough) ? 0 : NaN;
  return true;
}

function finish(problem: Problem, error: f64): void {
  problem.error = error;
  problem.steps = fixedSteps > 0 ? fixedSteps : problem.run.steps;
  if (!problem.run.isFinite()) problem.outcome = Outcome.Diverged;
  problem.stage = Stage.Finished;
}
