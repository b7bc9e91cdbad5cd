import { Detail, Note } from "../../../src/layout/index";
import { accuracy, detail, fixedSteps, tolerance } from "../../settings";
import { constraintCount, controlCount, tapCount } from "../../shape";
import { tape } from "../../step/method";
import { Problem, Verdict } from "../problem";
import { residualUnder, sharpen, snapToBounds } from "./assess";
import { barrier } from "./barrier";
import { carriedBy } from "./carried";
import { constraints } from "./constraints";
import { expansion } from "./expansion";
import { isUnstable } from "./instability";
import { enterInterior } from "./interior";
import { differentiate } from "./iterate";
import { riccati } from "./riccati";
import { crossesBreakpoint, slideJumps } from "./slide";
import { smoothing } from "./smoothing";
import { stepper } from "./step";
import { variables } from "./variables";

// A primal-dual interior-point method on one grid, for what the accelerated sweep cannot do: controls that enter
// linearly, constraints, a free final time, unstable dynamics. Barrier weights are fractions of the problem's stake,
// and penalties are per squared size of a constraint, so rescaling a model changes nothing.

const COLD_BARRIER: f64 = 1e-2;
const WARM_BARRIER: f64 = 1e-6;
const LEAST_BARRIER: f64 = 1e-17;
const FIRST_PENALTY: f64 = 100;
const MOST_PENALTY: f64 = 1e13;
/** A violation that is a minimum under this penalty is not one that the search merely failed to remove. */
const CONVINCING_PENALTY: f64 = 1e6;
const MOST_ITERATIONS = 400;
const MOST_ROUNDS = 200;
const MOST_FINAL_ROUNDS = 12;
const MOST_INNER_ITERATIONS = 60;
/** Controls this many times their reach are running away. */
const RUNAWAY: f64 = 1e20;

function finalBarrier(): f64 {
  return min(max(1e-5 * min(tolerance, 100 * accuracy), 1e-11), 1e-7);
}

export function solveByNewton(problem: Problem): Verdict {
  const carried = carriedBy(problem);
  variables.prepare(problem);
  constraints.prepare(problem);
  barrier.prepare(problem);
  tape.open(1, problem.run.steps, true);
  stepper.reset();
  smoothing.reset(problem);
  carried.junctionCount = 0;
  carried.settled = true;
  // A guess that somebody chose, or that a sweep has worked on, should not be washed out by a strong barrier.
  const isChosen = problem.hasChosenGuess || problem.progress.iterations > 0;
  const level = carried.warm ? WARM_BARRIER : (isChosen ? 0.01 : 1) * COLD_BARRIER;
  if (!enterInterior(problem, level)) {
    problem.kkt.gradient.length = 0;
    problem.kkt.forces.length = 0;
    return Verdict.Overflowed;
  }
  carried.penalty = FIRST_PENALTY;
  if (carried.warm) constraints.expand(problem, level * problem.scales.objective);
  else {
    carried.multipliers.zero(constraints.weights.length);
    problem.scales.objective = Infinity;
    problem.scales.constraints.zero(constraintCount);
  }
  stepper.expand(problem);
  rescale(problem, !carried.warm);
  barrier.centreDuals(problem.run.controls, level * problem.scales.objective);

  const verdict = iterate(problem, level);
  carried.warm = verdict === Verdict.Converged;
  if (carried.warm) {
    sharpen(problem);
  } else {
    differentiate(problem);
    problem.progress.residual = residualUnder(problem, problem.kkt.gradient);
  }
  problem.kkt.infeasibility = constraints.measureViolations(problem);
  constraints.reportForces(problem);
  if (problem.notes & Note.Unstable && carried.warm) problem.kkt.costates.copy(riccati.costates);
  // Nothing depends on the derivative by a held control, but it is part of the result.
  for (let control = 0; control < controlCount; control++) {
    const column = problem.kkt.gradient.address(control * problem.run.stride);
    if (!problem.isFree(control)) tape.rowGradients.gatherColumn(0, control + 1, column, problem.run.steps + 1);
  }
  if (carried.warm && (slideJumps(problem) || crossesBreakpoint(problem))) carried.settled = false;
  if (carried.warm) return carried.settled ? Verdict.Converged : Verdict.Unsettled;
  return carried.overflowed && verdict === Verdict.Stalled ? Verdict.Overflowed : verdict;
}

/** Multipliers and the barrier can inflate the stake and be inflated by it, so its growth is limited. */
function rescale(problem: Problem, mayGrow: bool): void {
  let stake = expansion.stake;
  if (!(stake > 0 && isFinite(stake)))
    stake = isFinite(problem.scales.objective) ? problem.scales.objective : problem.run.objectiveVariation();
  if (!(stake > 0)) stake = 1;
  problem.scales.objective = min(
    stake,
    max(problem.scales.objective, mayGrow ? 30 * problem.run.objectiveVariation() : 0),
  );
  constraints.measureViolations(problem);
  for (let constraint = 0; constraint < constraintCount; constraint++) {
    const size = max(expansion.constraintSize(constraint), problem.kkt.violations[constraint]);
    if (size > 0 && isFinite(size)) problem.scales.constraints[constraint] = size;
    else if (problem.scales.constraints[constraint] === 0) problem.scales.constraints[constraint] = 1;
  }
  barrier.prepare(problem);
  smoothing.update(problem);
}

function iterate(problem: Problem, level: f64): Verdict {
  const lastIteration = problem.progress.iterations + MOST_ITERATIONS;
  let previousMismatch = Infinity;
  let previousLevel = Infinity;
  let firmestPenalty: f64 = 0;
  for (let round = 0, finalRounds = 0; round < MOST_ROUNDS && finalRounds < MOST_FINAL_ROUNDS; round++) {
    const mu = level * problem.scales.objective;
    const verdict = minimise(
      problem,
      mu,
      level <= finalBarrier() && constraintCount > 0 ? 1e-3 * mu : mu,
      lastIteration,
    );
    if (verdict === Verdict.Unbounded) return verdict;
    if (verdict === Verdict.Diverged) return Verdict.Stalled;
    if (verdict === Verdict.Converged) firmestPenalty = carriedBy(problem).penalty;
    const mismatch = constraints.updateMultipliers(problem, mu);
    const isFeasible = mismatch <= max(0.1 * tolerance, 1e-13);
    if (isSpent(problem, lastIteration)) return Verdict.IterationLimit;
    if (level <= finalBarrier() && mismatch <= (mismatch > 0.5 * previousMismatch ? 1 : 0.1) * tolerance) {
      if (isOptimal(problem, mu)) return Verdict.Converged;
      finalRounds++;
      // A stiff penalty turns the constraints' rounding errors into forces.
      carriedBy(problem).penalty = max(0.1 * carriedBy(problem).penalty, 0.01 * FIRST_PENALTY);
    }
    // Weakening the barrier moves the slacks by about the root of its weight, which is no fault of the penalty.
    if (
      !isFeasible &&
      mismatch > 0.2 * previousMismatch &&
      (mismatch * mismatch * carriedBy(problem).penalty > level || level > 0.2 * previousLevel)
    ) {
      if (carriedBy(problem).penalty < MOST_PENALTY) carriedBy(problem).penalty *= 10;
      else if (constraints.measureViolations(problem) > tolerance) {
        return firmestPenalty >= CONVINCING_PENALTY ? Verdict.Infeasible : Verdict.Stalled;
      } else finalRounds++;
    }
    previousMismatch = mismatch;
    previousLevel = level;
    // A weak barrier would trap the controls on their bounds before the constraints have had their say.
    if (level > finalBarrier())
      level = max(
        max(level * (level > 1e-5 ? 0.1 : 0.02), finalBarrier()),
        mismatch > tolerance ? min(level, 1e-3 * mismatch) : 0,
      );
    else if (finalRounds > 0) level = max(0.1 * level, LEAST_BARRIER);
    rescale(problem, mismatch < 1e-3);
  }
  return Verdict.Stalled;
}

/** Takes steps at one barrier weight until they promise no more than `enough`. */
function minimise(problem: Problem, mu: f64, enough: f64, lastIteration: i32): Verdict {
  for (let inner = 0, failures = 0; inner < MOST_INNER_ITERATIONS && !isSpent(problem, lastIteration); inner++) {
    constraints.expand(problem, mu);
    stepper.expand(problem);
    if (!isFinite(expansion.stake)) {
      carriedBy(problem).overflowed = true;
      return Verdict.Diverged;
    }
    // A first guess that ran away gives sizes that are far too large.
    if (expansion.stake < 1e-3 * problem.scales.objective && expansion.stake > 0) return Verdict.Converged;
    if (!stepper.aim(problem, mu)) break;
    if (detail === Detail.Everything) {
      problem.progress.residual = residualUnder(problem, problem.kkt.gradient);
      problem.record(problem.run.objective);
    }
    problem.progress.iterations++;
    problem.progress.work += problem.run.steps;
    const moved = stepper.search(problem, mu);
    if (isRunningAway(problem)) return Verdict.Unbounded;
    if (stepper.decrement <= enough && (stepper.wasFull || !moved || stepper.decrement <= 0.01 * enough))
      return Verdict.Converged;
    if (!moved && ++failures === 3) break;
  }
  stepper.damping = min(stepper.damping, 1);
  return Verdict.Stalled;
}

/** The grid on which the work runs out may take as much again. A grid that the user fixed is given its iterations. */
function isSpent(problem: Problem, lastIteration: i32): bool {
  return (
    problem.progress.iterations >= lastIteration ||
    (fixedSteps === 0 && problem.progress.work > 2 * problem.progress.workAllowed)
  );
}

function isRunningAway(problem: Problem): bool {
  const run = problem.run;
  for (let j = 0; j < variables.free; j++) {
    const limit = RUNAWAY * problem.scales.controls[<i32>variables.controls[j]];
    for (let k = 0; k <= run.steps; k++) if (abs(run.controls[variables.index(j, k)]) > limit) return true;
  }
  return false;
}

function isOptimal(problem: Problem, mu: f64): bool {
  const unstable = tapCount === 0 && isUnstable(problem);
  problem.notes = unstable ? problem.notes | Note.Unstable : problem.notes & ~Note.Unstable;
  differentiate(problem);
  if (unstable) {
    stepper.expand(problem);
    if (!stepper.aim(problem, mu)) return false;
  }
  if (snapToBounds(problem)) return true;
  // In an unstable system the plain gradient is magnified rounding error, and the one under feedback is not.
  if (unstable) problem.kkt.gradient.copy(riccati.slopes);
  problem.progress.residual = residualUnder(problem, problem.kkt.gradient);
  return problem.progress.residual <= tolerance && constraints.areMet(problem);
}
