import { Header, Note, Outcome, Setting, Task, Trait } from "../../src/layout/index";
import { relative, SMALLEST_JUDGED } from "../grid/discrepancy";
import { subdivide } from "../grid/refine";
import { resampleControls } from "../grid/resample";
import { sumLocalErrors } from "../newton/instability";
import { solveByNewton } from "../newton/newton";
import { carryOver, violationBetweenNodes } from "../newton/regrid";
import { adaptSpacing } from "../optimise/adapt";
import { breakSymmetry, findReach, narrowsReach, searchConstants } from "../optimise/guess";
import { improvesOnPolling } from "../optimise/poll";
import { randomFraction, randomiseGuess } from "../optimise/random-guess";
import { sweepPicked } from "../optimise/sweep";
import { accuracy, fixedSteps, mostSteps, settings, task } from "../settings";
import { constraintCount, hasTrait, isSigned, pathCount, stateCount, stateSlots } from "../shape";
import { bySize, cohort, compareGrids, NEGLIGIBLE_OBJECTIVE } from "./group";
import { integrateAlone } from "./lanes";
import { Problem, Stage } from "./problem";
import { firstSteps } from "./simulate";
import { applyGuess, readGuess, table } from "./table";

// Coarse to fine: each grid starts from the optimum of the last, and the two together estimate the error.

/** On a grid whose `gap` is above this, the states are too wrong for a failure there to mean anything. */
const RESOLVED: f64 = 1e-2;
/** A first guess that overflows on this many steps is taken to blow up, rather than to be stiff. */
const STEPS_BEFORE_SEARCH = 800;
/** A failure on a resolved grid counts 3, on another 1. */
const MOST_FAILURES = 9;
/** Newton iterations times steps, after which no finer grid is tried: some seconds. */
const MOST_WORK: f64 = 2e6;
const MOST_NARROWINGS = 5;
const MOST_SETTLING_ROUNDS = 8;
const CLASSIC_FIRST_STEPS = 500;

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

function startingSteps(problem: Problem): i32 {
  if (task === Task.SolveClassically) return fixedSteps > 0 ? (fixedSteps + 1) >> 1 : CLASSIC_FIRST_STEPS;
  if (fixedSteps === 0) return firstSteps(problem);
  let steps = (fixedSteps + 1) >> 1;
  while (steps >= 4 * firstSteps(problem)) steps = (steps + 1) >> 1;
  return steps;
}

function restart(problem: Problem, steps: i32, end: f64): void {
  problem.steps = steps;
  problem.layGrid(problem.run, steps, end, true);
  applyGuess(problem, problem.run);
  if (problem.stage === Stage.Starting) subdivide(problem.run, problem.finer, problem.links, 2);
}

function isOnLastGrid(problem: Problem): bool {
  return fixedSteps > 0
    ? problem.steps >= fixedSteps
    : 2 * problem.steps > mostSteps || problem.work > MOST_WORK / (problem.start > 0 && problem.failures > 0 ? 20 : 1);
}

function largerSteps(problem: Problem, factor: i32): i32 {
  const steps = problem.steps * factor;
  if (fixedSteps === 0) return steps > mostSteps ? 2 * problem.steps : steps;
  return 3 * steps > 2 * fixedSteps ? fixedSteps : steps;
}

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

/** The integration error on the last coarser grid, scaled to this one with a margin. */
function scaledGap(problem: Problem): f64 {
  const growth = <f64>problem.steps / problem.coarserSteps;
  return (4 * problem.gap) / (growth * growth * growth * growth);
}

/** On a fixed grid, a smooth problem's estimate from a much coarser grid spares a pass on a finer one. */
function inheritsEstimate(problem: Problem): bool {
  if (fixedSteps !== problem.steps || task !== Task.Solve || problem.needsNewton || problem.outcome !== Outcome.Success)
    return false;
  if (hasTrait(Trait.Rough | Trait.Rooted)) return false;
  // Whether a population turns negative must be seen on the grid itself.
  for (let state = 0; state < stateCount; state++) if (!isSigned(state) && problem.lows[state] < 0) return false;
  return problem.coarserSteps > 0 && problem.gap <= 0.1 * RESOLVED && scaledGap(problem) <= 0.1 * accuracy;
}

function finishWithoutComparing(problem: Problem): void {
  problem.error = scaledGap(problem) + differenceFromCoarser(problem, false);
  problem.stage = Stage.Finished;
}

function judgeStart(problem: Problem): void {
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
  problem.error = integrationError + controlError;

  const isLast = isOnLastGrid(problem);
  if (isLast || (fixedSteps === 0 && problem.error <= accuracy)) {
    if (!problem.settled && problem.settlingRounds++ < MOST_SETTLING_ROUNDS) {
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

function rememberFinal(problem: Problem, fromFiner: bool): void {
  problem.coarserSteps = problem.steps;
  problem.coarserFinal.resize(stateSlots);
  for (let slot = 0; slot < stateSlots; slot++)
    problem.coarserFinal[slot] = (fromFiner ? problem.finer : problem.run).final(slot);
}

/** Estimates the error of having only straight pieces of control, from the optimum on the last coarser grid. */
function differenceFromCoarser(problem: Problem, fromFiner: bool): f64 {
  // On a fixed grid whose half was too coarse to trust, the integration error is the one that counts.
  if (problem.coarserSteps === 0) return isOnLastGrid(problem) && problem.gap > accuracy ? 0 : Infinity;
  const run = problem.run;
  const accurate = fromFiner ? problem.finer : run;
  const growth = <f64>problem.steps / problem.coarserSteps;
  // An adapted grid is not refined as much everywhere.
  const ratio = problem.spacing.isEven || !problem.regular ? growth : 0.8 * growth;
  // Second order can be counted on only where the Hamiltonian determines a continuous control.
  const divisor = (problem.regular ? ratio * ratio : ratio) - 1;
  const size = max(
    max(abs(run.objective), SMALLEST_JUDGED * run.peak(stateCount)),
    NEGLIGIBLE_OBJECTIVE * problem.stake,
  );
  const objective = relative(accurate.objective - problem.coarserFinal[stateCount], size);
  if (!problem.regular) return objective / divisor;
  let states: f64 = 0;
  for (let state = 0; state < stateCount; state++) {
    const stateSize = max(abs(run.final(state)), 10 * SMALLEST_JUDGED * problem.peaks[state]);
    states = max(states, relative(accurate.final(state) - problem.coarserFinal[state], stateSize));
  }
  // The objective's error is quadratic in that of the controls. States far beyond that are rounding noise around 0.
  return max(objective, min(states, 1e3 * sqrt(objective))) / divisor;
}

function judgeFailure(problem: Problem): void {
  const isLast = isOnLastGrid(problem);
  const isResolved = problem.gap <= RESOLVED;
  // The sweep also stalls where it presses against the edge of what the grid can integrate.
  const blamesGrid = !isLast && problem.gap > 0.01 * RESOLVED && (!isResolved || problem.failures < MOST_FAILURES / 2);
  if (task === Task.Solve && !problem.needsNewton && !blamesGrid) {
    problem.needsNewton = true;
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

function regrid(problem: Problem, steps: i32): void {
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

/** An optimum of a grid that was too coarse may be an artefact, and a worse start than the first guess. */
function keepBetterOfGuess(problem: Problem): void {
  if (problem.notes & Note.Unstable) return;
  integrateAlone(problem, problem.run, false);
  problem.finer.copy(problem.run);
  applyGuess(problem, problem.finer);
  integrateAlone(problem, problem.finer, false);
  if (problem.run.isFinite() && (constraintCount > 0 || !(problem.finer.objective < problem.run.objective))) return;
  problem.adoptFiner();
  problem.warm = false;
  problem.multipliers.length = 0;
}
