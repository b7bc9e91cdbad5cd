import { Detail, Header, Note, Outcome } from "../../src/layout/index";
import { Problem } from "../batch/problem";
import { tape } from "../integrate/tape";
import { detail, tolerance } from "../settings";
import { constraintCount, tapCount } from "../shape";
import { residualUnder, sharpen, snapToBounds } from "./assess";
import { barrier } from "./barrier";
import { constraints } from "./constraints";
import { expansion } from "./expansion";
import { isUnstable } from "./instability";
import { acceptTrial, differentiate, tryOpenLoop, tryWithFeedback } from "./iterate";
import { riccati } from "./riccati";
import { stepper } from "./step";
import { variables } from "./variables";

// A primal-dual interior-point method on one grid, for what the accelerated sweep cannot do: controls that enter
// linearly, constraints, a free final time, unstable dynamics. Barrier weights are fractions of the problem's stake,
// and penalties are per squared size of a constraint, so rescaling a model changes nothing.

const COLD_BARRIER: f64 = 1e-2;
const WARM_BARRIER: f64 = 1e-6;
const FINAL_BARRIER: f64 = 1e-11;
const LEAST_BARRIER: f64 = 1e-17;
const FIRST_PENALTY: f64 = 100;
const MOST_PENALTY: f64 = 1e13;
const MOST_ITERATIONS = 400;
const MOST_INNER_ITERATIONS = 60;
/** Controls this many times their reach are running away. */
const RUNAWAY: f64 = 1e12;

export function solveByNewton(problem: Problem): void {
  variables.prepare(problem);
  constraints.prepare(problem);
  barrier.prepare(problem);
  tape.open(1, problem.run.steps, true);
  stepper.reset();
  problem.junctionCount = 0;
  problem.settled = true;
  // A guess that somebody chose, or that a sweep has worked on, should not be washed out by a strong barrier.
  const level = problem.warm
    ? WARM_BARRIER
    : problem.start > 0 || problem.iterations > 0
      ? 0.01 * COLD_BARRIER
      : COLD_BARRIER;
  if (!enterInterior(problem, level)) {
    problem.gradient.length = 0;
    problem.forces.length = 0;
    problem.outcome = Outcome.Stalled;
    return;
  }
  if (problem.warm) problem.penalty = max(FIRST_PENALTY, 0.01 * problem.penalty);
  else {
    problem.penalty = FIRST_PENALTY;
    problem.multipliers.zero(constraints.weights.length);
    problem.stake = Infinity;
    problem.constraintSizes.zero(constraintCount);
    stepper.expand(problem);
    rescale(problem, true);
  }
  barrier.centreDuals(problem.run.controls, level * problem.stake);

  problem.outcome = iterate(problem, level);
  problem.warm = problem.outcome === Outcome.Success;
  if (problem.warm) {
    sharpen(problem);
    if (variables.hasEnd) crossBreakpoint(problem);
  } else {
    differentiate(problem);
    problem.residual = residualUnder(problem, problem.gradient);
  }
  problem.violation = constraints.measureViolations(problem);
  problem.forces.copy(constraints.forces);
  if (problem.notes & Note.Unstable && problem.warm) problem.costates.copy(riccati.costates);
}

/** Moves the controls strictly inside their bounds, by less if that makes the run blow up. */
function enterInterior(problem: Problem, level: f64): bool {
  const run = problem.run;
  const trial = problem.finer;
  const follows = problem.warm && problem.notes & Note.Unstable;
  for (let push = problem.warm ? 1e-4 : min(10 * level, 0.05); push > 1e-12; push *= 0.1) {
    trial.copy(run);
    for (let at = 0; at < run.controls.length; at++) {
      if (barrier.shares[at] === 0) continue;
      const lower = barrier.lower.bounds[at];
      const upper = barrier.upper.bounds[at];
      const size = at === variables.endIndex || problem.warm ? barrier.sizes[at] : problem.reach[at / run.stride];
      const margin = push * min(size, upper - lower);
      // The slight ramp breaks any symmetry that would hold the search on a saddle.
      const ramp = problem.warm ? 0 : (0.1 * margin * (at % run.stride)) / run.stride;
      trial.controls[at] = min(max(run.controls[at], lower + margin), upper - 1.1 * margin) + ramp;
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
  problem.run.controls.copy(problem.finer.controls);
  constraints.expand(problem, level * problem.stake);
  expansion.compute(problem, problem.costates);
  barrier.centreDuals(problem.run.controls, level * problem.stake);
  if (!stepper.factor(problem, level * problem.stake)) return false;
  riccati.offsets.zero(problem.run.controls.length);
  return tryWithFeedback(problem, 0);
}

/** While constraints are violated their multipliers inflate the stake, so it may then only fall. */
function rescale(problem: Problem, mayGrow: bool): void {
  let stake = expansion.stake;
  if (!(stake > 0 && isFinite(stake)))
    stake = isFinite(problem.stake) ? problem.stake : problem.run.objectiveVariation();
  if (!(stake > 0)) stake = 1;
  problem.stake = mayGrow ? stake : min(stake, problem.stake);
  for (let constraint = 0; constraint < constraintCount; constraint++) {
    const size = expansion.constraintSizes[constraint];
    if (size > 0 && isFinite(size)) problem.constraintSizes[constraint] = size;
    else if (problem.constraintSizes[constraint] === 0) problem.constraintSizes[constraint] = 1;
  }
  barrier.prepare(problem);
}

function iterate(problem: Problem, level: f64): Outcome {
  const lastIteration = problem.iterations + MOST_ITERATIONS;
  let previousMismatch = Infinity;
  for (let finalRounds = 0; finalRounds < 12; ) {
    const mu = level * problem.stake;
    const outcome = minimise(problem, mu, lastIteration);
    if (outcome === Outcome.Unbounded) return outcome;
    const mismatch = constraints.updateMultipliers(problem, mu);
    const isFeasible = mismatch <= max(0.01 * tolerance, 1e-13);
    if (problem.iterations >= lastIteration) return Outcome.IterationLimit;
    if (level <= FINAL_BARRIER && (isFeasible || (mismatch <= 0.3 * tolerance && mismatch > 0.5 * previousMismatch))) {
      if (isOptimal(problem, mu)) return Outcome.Success;
      finalRounds++;
    }
    if (!isFeasible && mismatch > 0.1 * previousMismatch) {
      if (problem.penalty < MOST_PENALTY) problem.penalty *= 10;
      else if (constraints.measureViolations(problem) > tolerance) return Outcome.Infeasible;
      else finalRounds++;
    }
    previousMismatch = mismatch;
    // A weak barrier would trap the controls on their bounds before the constraints have had their say.
    if (level > FINAL_BARRIER)
      level = max(max(level * (level > 1e-5 ? 0.1 : 0.02), FINAL_BARRIER), min(level, 1e-3 * mismatch));
    else if (finalRounds > 0) level = max(0.03 * level, LEAST_BARRIER);
    rescale(problem, mismatch < 1e-3);
  }
  return Outcome.Stalled;
}

/** Takes steps at one barrier weight until they promise little more than that weight. */
function minimise(problem: Problem, mu: f64, lastIteration: i32): Outcome {
  for (let inner = 0, failures = 0; inner < MOST_INNER_ITERATIONS && problem.iterations < lastIteration; inner++) {
    constraints.expand(problem, mu);
    stepper.expand(problem);
    // A first guess that ran away gives sizes that are far too large.
    if (expansion.stake < 1e-3 * problem.stake && expansion.stake > 0) return Outcome.Success;
    if (!stepper.factor(problem, mu)) break;
    stepper.aim(problem);
    if (detail === Detail.Everything) {
      problem.residual = residualUnder(problem, problem.gradient);
      problem.record(problem.run.objective);
    }
    problem.iterations++;
    const moved = stepper.search(problem, mu);
    if (isRunningAway(problem)) return Outcome.Unbounded;
    if (
      stepper.decrement <= mu &&
      (stepper.wasFull || !moved || stepper.decrement <= 0.01 * mu)
    )
      return Outcome.Success;
    if (!moved && ++failures === 3) break;
  }
  stepper.damping = min(stepper.damping, 1);
  return Outcome.Stalled;
}

function isRunningAway(problem: Problem): bool {
  const run = problem.run;
  for (let j = 0; j < variables.free; j++) {
    const limit = RUNAWAY * problem.reach[<i32>variables.controls[j]];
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
    if (!stepper.factor(problem, mu)) return false;
    stepper.aim(problem);
  }
  if (snapToBounds(problem)) return true;
  // In an unstable system the plain gradient is magnified rounding error, and the one under feedback is not.
  if (unstable) problem.gradient.copy(riccati.slopes);
  problem.residual = residualUnder(problem, problem.gradient);
  return problem.residual <= tolerance && constraints.measureViolations(problem) <= tolerance;
}

/** If a breakpoint stopped the final time, the next grid starts beyond it, unless the search came from there. */
function crossBreakpoint(problem: Problem): void {
  const run = problem.run;
  const nudge = 1e-3 * run.span;
  const isLow =
    run.end - variables.earliest < 0.01 * nudge && variables.earliest > problem.constants[Header.EarliestEnd];
  const isHigh = variables.latest - run.end < 0.01 * nudge && variables.latest < problem.constants[Header.End];
  const breakpoint = isLow ? variables.earliest : variables.latest;
  if (!(isLow || isHigh) || breakpoint === problem.crossed) return;
  problem.crossed = breakpoint;
  problem.settled = false;
  const beyond = breakpoint + (isLow ? -nudge : nudge);
  run.controls[variables.endIndex] = min(
    max(beyond, problem.constants[Header.EarliestEnd]),
    problem.constants[Header.End],
  );
}
