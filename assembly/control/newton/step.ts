import { Run } from "../../grid/run";
import { constraintCount, stateCount, stateSlots, tapCount } from "../../shape";
import { Vec } from "../../vec";
import { Problem } from "../problem";
import { barrier } from "./barrier";
import { carriedBy } from "./carried";
import { constraints } from "./constraints";
import { delayedSolver } from "./delayed";
import { expansion } from "./expansion";
import { acceptTrial, differentiate, replay, tryAlong, tryWithFeedback } from "./iterate";
import { riccati } from "./riccati";
import { smoothing } from "./smoothing";
import { variables } from "./variables";

const SUFFICIENT_DECREASE: f64 = 1e-4;
/** Differences of the merit below this fraction of its terms are rounding. */
const ROUNDING: f64 = 2e-14;
const MOST_BACKTRACKS = 14;
const LEAST_DAMPING: f64 = 1e-9;
/** With more damping than this, the expansion is not to be trusted far. */
const DISTRUSTED: f64 = 1e-4;
/** The fraction of the horizon by which one step may move the final time. */
const LONGEST_STRETCH: f64 = 0.3;
const FEW_PRODUCTS = 3;
const MOST_DAMPING: f64 = 1e14;
/** Plain costates this much larger than those under feedback are magnified error, and no guide to curvature. */
const RUNAWAY_COSTATES: f64 = 30;

function meritOf(problem: Problem, run: Run, mu: f64): f64 {
  const penalty = constraints.penalty(problem, mu, run === problem.trial);
  return run.objective + smoothing.value(run.controls) + barrier.value(run.controls, mu) + penalty;
}

/** One damped Newton step on the objective plus barrier plus augmented Lagrangian. */
export class Stepper {
  /** Added to the Hessian, in units of the stake per squared size, until it is positive definite and trusted. */
  damping: f64 = 0;
  /** The part of the damping that failed steps have called for, rather than the expansion. */
  private caution: f64 = 0;
  /** The decrease that the last step promised, to first order. */
  decrement: f64 = 0;
  /** Whether the last step was taken in full. */
  wasFull: bool = false;
  private hasFeedbackCostates: bool = false;
  private expansions: i32 = 0;

  private readonly gradient: Vec = new Vec();
  private readonly diagonal: Vec = new Vec();
  private readonly damped: Vec = new Vec();
  private readonly direction: Vec = new Vec();

  reset(): void {
    this.damping = 0;
    this.caution = 0;
    this.expansions = 0;
    this.wasFull = false;
    delayedSolver.reset();
    this.hasFeedbackCostates = false;
  }

  /** Differentiates and expands about the iterate, which must be on the tape. */
  expand(problem: Problem): void {
    differentiate(problem);
    // The first expansion on a grid only sets the scales. Without constraints, the second differs by the smoothing alone.
    if (++this.expansions === 2 && constraintCount === 0) {
      expansion.addSmoothing(problem.run.steps);
      return;
    }
    // As a preconditioner, the last expansion serves for as long as it keeps the products few.
    const isNear = this.wasFull && this.decrement < 0.1 * problem.run.objectiveVariation();
    if (tapCount > 0 && constraintCount === 0 && isNear && delayedSolver.products <= FEW_PRODUCTS) return;
    expansion.compute(problem, this.prefersFeedbackCostates(problem) ? riccati.costates : problem.kkt.costates);
  }

  prefersFeedbackCostates(problem: Problem): bool {
    if (!this.hasFeedbackCostates) return false;
    let plain: f64 = 0;
    let underFeedback: f64 = 0;
    for (let state = 0; state < stateCount; state++) {
      const peak = problem.run.peak(state);
      for (let at = state; at < (problem.run.steps + 1) * stateSlots; at += stateSlots) {
        plain = max(plain, peak * abs(problem.kkt.costates[at]));
        underFeedback = max(underFeedback, peak * abs(riccati.costates[at]));
      }
    }
    return !(plain <= RUNAWAY_COSTATES * underFeedback);
  }

  /** Factors the expansion with the barrier, raising the damping as far as needed. */
  factor(problem: Problem, mu: f64): bool {
    barrier.expand(problem.run.controls, mu, this.gradient, this.diagonal);
    for (; this.damping <= MOST_DAMPING; this.damping = max(8 * this.damping, 1e3 * LEAST_DAMPING)) {
      this.damp(problem, this.damping);
      if (riccati.factor(problem.run.steps, this.damped)) return true;
    }
    return false;
  }

  private damp(problem: Problem, damping: f64): void {
    this.damped.copy(this.diagonal);
    for (let at = 0; at < this.damped.length && damping > 0; at++) {
      const size = barrier.sizes[at];
      if (size > 0) this.damped[at] += (damping * problem.scales.objective * barrier.shares[at]) / size / size;
    }
  }

  /** Sets the direction and the decrement. Returns false if no damping gives one. */
  aim(problem: Problem, mu: f64): bool {
    const steps = problem.run.steps;
    const direction = this.direction;
    for (let attempt = 0; this.factor(problem, mu); attempt++) {
      let isConvex = true;
      if (tapCount === 0) {
        smoothing.addGradient(problem.run.controls, this.gradient);
        this.decrement = -riccati.solve(steps, this.gradient, true);
        riccati.direction(steps, direction);
        this.hasFeedbackCostates = true;
      } else {
        this.gradient.addScaled(1, problem.kkt.gradient);
        this.damp(problem, this.caution);
        if (attempt === 0) delayedSolver.moveOn(problem, this.diagonal);
        isConvex = delayedSolver.solve(problem, this.gradient, this.damped, direction);
        this.decrement = -this.gradient.dot(direction);
      }
      const stretch = variables.hasEnd ? abs(direction[variables.endIndex]) / problem.run.span : 0;
      if (isConvex && stretch <= LONGEST_STRETCH && (this.damping < DISTRUSTED || this.isModest(problem))) return true;
      this.caution = max(4 * max(this.caution, 0.1 * this.damping), 1e3 * LEAST_DAMPING);
      this.damping = max(this.damping, this.caution);
    }
    return false;
  }

  /** A Hessian that damping has only just made positive can send a few nodes far away, into another basin. */
  private isModest(problem: Problem): bool {
    for (let j = 0; j < variables.free; j++) {
      const limit = max(
        problem.scales.controls[<i32>variables.controls[j]],
        0.25 * barrier.sizes[variables.index(j, 0)],
      );
      for (let k = 0; k <= problem.run.steps; k++) if (abs(this.direction[variables.index(j, k)]) > limit) return false;
    }
    return true;
  }

  /** Searches along the direction, and tells whether it found a better point. Leaves the iterate on the tape. */
  search(problem: Problem, mu: f64): bool {
    const run = problem.run;
    const merit = meritOf(problem, run, mu);
    const noise = ROUNDING * (run.objectiveVariation() + problem.scales.objective);
    const unclipped = barrier.longestStep(run.controls, this.direction);
    let length: f64 = 1;
    for (let attempt = 0; attempt < MOST_BACKTRACKS && isFinite(this.decrement); attempt++) {
      if (tapCount === 0 ? tryWithFeedback(problem, length) : tryAlong(problem, this.direction, length)) {
        const gain = merit - meritOf(problem, problem.trial, mu);
        // A step that the bounds cut short must earn more, since the plain shorter one is always available.
        const wanted = length > unclipped ? 0.5 * unclipped * (1 - 0.5 * unclipped) : SUFFICIENT_DECREASE * length;
        if (gain + noise >= wanted * this.decrement) {
          this.accept(problem, mu, length, unclipped);
          return true;
        }
      } else carriedBy(problem).overflowed = true;
      length = length > unclipped ? max(0.4 * length, attempt < 3 ? unclipped : 0) : 0.4 * length;
      if (attempt >= 3) length = min(length, unclipped);
    }
    this.damping = max(100 * this.damping, 1e-4);
    this.caution = this.damping;
    this.wasFull = false;
    replay(problem);
    return false;
  }

  private accept(problem: Problem, mu: f64, length: f64, unclipped: f64): void {
    barrier.updateDuals(problem.run.controls, this.direction, problem.trial.controls, mu);
    acceptTrial(problem);
    this.wasFull = length === 1;
    if (length < 0.05 * unclipped) this.caution = this.damping = max(4 * this.damping, 1e3 * LEAST_DAMPING);
    else {
      const relief: f64 = this.damping > LEAST_DAMPING ? (this.wasFull ? 0.1 : 0.3) : 0;
      this.damping *= relief;
      this.caution *= relief;
    }
  }
}

export const stepper = new Stepper();
