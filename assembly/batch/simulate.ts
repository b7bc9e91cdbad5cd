import { Detail, Header, Outcome, Trait } from "../../src/layout/index";
import { addDiscontinuity, beginKnots } from "../grid/breakpoints";
import { Knot, knots } from "../grid/knots";
import { measureLocalErrors, refineWorst, subdivide, thin } from "../grid/refine";
import { Run } from "../grid/run";
import { accuracy, detail, fixedSteps, mostSteps } from "../settings";
import { hasTrait, stateCount } from "../shape";
import { failsAtOnce } from "./failure";
import { cohort, compareGrids } from "./group";
import { Problem, Stage } from "./problem";
import { applyGuess, readGuess, table } from "./table";

/**
 * A fixed grid is first checked against one 2^this times coarser, which costs a sixteenth more rather than twice;
 * then, if that is too coarse to tell, against one 2^SECOND_THINNING times coarser, and last against a finer one.
 */
const FIRST_THINNING = 4;
const SECOND_THINNING = 2;
/** Fourth order is counted on only to within this factor. */
const MARGIN: f64 = 4;
const MOST_LOCAL_ROUNDS = 24;

/** A forced model starts finer, so that a short pulse is less likely to fall between the nodes. */
export function firstSteps(problem: Problem): i32 {
  let steps = hasTrait(Trait.Forced) ? 200 : 50;
  while (steps < 4 * problem.breakpoints.length) steps *= 2;
  return steps;
}

export function beginSimulation(problem: Problem): void {
  readGuess(problem, false);
  if (fixedSteps === 0) {
    layScheduledGrid(problem, problem.run, firstSteps(problem));
    prepareFiner(problem, 2);
    return;
  }
  layScheduledGrid(problem, problem.finer, fixedSteps);
  problem.evenGrid = knots.evenGrids;
  // A much coarser grid could alias a forcing term that the grid itself barely follows.
  checkByThinning(problem, hasTrait(Trait.Rough | Trait.Forced) ? 1 : FIRST_THINNING);
}

/** The fixed grid is in `finer`. */
function checkByThinning(problem: Problem, thinning: i32): void {
  while (thinning > 0 && fixedSteps < (8 << thinning) * (problem.finer.knots.length - 1)) thinning--;
  problem.thinning = thinning;
  if (thinning === 0) {
    problem.evenGrid = 0;
    problem.adoptFiner();
    prepareFiner(problem, 2);
    return;
  }
  thin(problem.finer, problem.run, problem.links, 1 << thinning);
  problem.keepsFiner = detail !== Detail.Summary;
  problem.skipping = !problem.keepsFiner && problem.finer.knots.length === 2 ? thinning : 0;
}

function layScheduledGrid(problem: Problem, run: Run, steps: i32): void {
  beginKnots(problem.constants, problem.breakpoints, problem.constants[Header.End], false);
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
  // A rough model may be of first order only.
  const order = hasTrait(Trait.Rough) ? 1 : 4;
  const error = (MARGIN * problem.gap) / <f64>((<i32>1) << (order * problem.thinning));
  if (problem.thinning === 0) finish(problem, (problem.gap * 16) / 15);
  else if (!isSmooth(problem)) checkByThinning(problem, 0);
  else if (error > accuracy || problem.gap > 1e-2)
    checkByThinning(problem, problem.thinning > SECOND_THINNING ? SECOND_THINNING : 0);
  else {
    problem.adoptFiner();
    finish(problem, error);
  }
}

function isSmooth(problem: Problem): bool {
  for (let state = 0; state < stateCount && hasTrait(Trait.Rooted); state++)
    if (!(problem.lows[state] > 0)) return false;
  return problem.finer.isFinite();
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
  problem.evenGrid = 0;
  problem.error = error;
  problem.steps = fixedSteps > 0 ? fixedSteps : problem.run.steps;
  if (!problem.run.isFinite()) problem.outcome = Outcome.Diverged;
  problem.stage = Stage.Finished;
}
