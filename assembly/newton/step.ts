import { Problem } from "../batch/problem";
import { ROUNDING } from "../optimise/descent";
import { Secants } from "../optimise/secants";
import { stateCount, stateSlots, tapCount } from "../shape";
import { Vec } from "../vec";
import { barrier } from "./barrier";
import { constraints } from "./constraints";
import { expansion } from "./expansion";
import { acceptTrial, differentiate, replay, tryAlong, tryWithFeedback } from "./iterate";
import { riccati } from "./riccati";
import { variables } from "./variables";

const SUFFICIENT_DECREASE: f64 = 1e-4;
const MOST_BACKTRACKS = 14;
const LEAST_DAMPING: f64 = 1e-9;
const MOST_DAMPING: f64 = 1e14;
/** Plain costates this much larger than those under feedback are magnified error, and no guide to curvature. */
const RUNAWAY_COSTATES: f64 = 30;

/**
 * One damped Newton step on the objective plus barrier plus augmented Lagrangian.
 *
 * The expansion leaves out what passes through the lags. With delays it is therefore only the first approximation of
 * L-BFGS, which works from the exact gradient and learns the rest.
 */
export class Stepper {
  /** Added to the Hessian, in units of the stake per squared size, until it is positive definite and trusted. */
  damping: f64 = 0;
  /** The decrease that the last step promised, to first order. */
  decrement: f64 = 0;
  /** Whether the last step was taken in full. */
  wasFull: bool = false;
  private hasFeedbackCostates: bool = false;

  private readonly gradient: Vec = new Vec();
  private readonly diagonal: Vec = new Vec();
  private readonly damped: Vec = new Vec();
  private readonly direction: Vec = new Vec();
  private readonly secants: Secants = new Secants(20);
  private hasSecant: bool = false;

  reset(): void {
    this.damping = 0;
    this.hasFeedbackCostates = false;
    this.secants.count = 0;
    this.hasSecant = false;
  }

  /** To be called when the function that is minimised changes. */
  forget(): void {
    this.secants.count = 0;
    this.hasSecant = false;
  }

  /** Differentiates and expands about the iterate, which must be on the tape. */
  expand(problem: Problem): void {
    differentiate(problem);
    expansion.compute(problem, this.prefersFeedbackCostates(problem) ? riccati.costates : problem.costates);
  }

  prefersFeedbackCostates(problem: Problem): bool {
    if (!this.hasFeedbackCostates) return false;
    let plain: f64 = 0;
    let underFeedback: f64 = 0;
    for (let state = 0; state < stateCount; state++) {
      const peak = problem.run.peak(state);
      for (let at = state; at < (problem.run.steps + 1) * stateSlots; at += stateSlots) {
        plain = max(plain, peak * abs(problem.costates[at]));
        underFeedback = max(underFeedback, peak * abs(riccati.costates[at]));
      }
    }
    return !(plain <= RUNAWAY_COSTATES * underFeedback);
  }

  /** Factors the expansion with the barrier, raising the damping as far as needed. */
  factor(problem: Problem, mu: f64): bool {
    barrier.expand(problem.run.controls, mu, this.gradient, this.diagonal);
    for (; this.damping <= MOST_DAMPING; this.damping = max(8 * this.damping, 1e3 * LEAST_DAMPING)) {
      this.damped.copy(this.diagonal);
      for (let at = 0; at < this.damped.length; at++) {
        if (barrier.shares[at] > 0)
          this.damped[at] +=
            (this.damping * problem.stake * barrier.shares[at]) / barrier.sizes[at] / barrier.sizes[at];
      }
      if (riccati.factor(problem.run.steps, this.damped)) return true;
    }
    return false;
  }

  /** Sets the direction and the decrement. */
  aim(problem: Problem): void {
    const steps = problem.run.steps;
    const direction = this.direction;
    if (tapCount === 0) {
      this.decrement = -riccati.solve(steps, this.gradient, true);
      riccati.direction(steps, direction);
      this.hasFeedbackCostates = true;
      return;
    }
    this.learn(problem);
    this.gradient.addScaled(1, problem.gradient);
    direction.zero(this.gradient.length);
    direction.addScaled(-1, this.gradient);
    this.secants.unwind(direction);
    this.damped.zero(direction.length);
    this.damped.addScaled(-1, direction);
    riccati.solve(steps, this.damped, false);
    riccati.direction(steps, direction);
    this.secants.rewind(direction);
    this.decrement = -this.gradient.dot(direction);
  }

  /** The barrier's part of the secant is known exactly, so its present curvature is used. */
  private learn(problem: Problem): void {
    if (!this.hasSecant) return;
    const step = this.secants.nextStep;
    const change = this.secants.nextChange;
    for (let at = 0; at < step.length; at++)
      change[at] = problem.gradient[at] - change[at] + this.diagonal[at] * step[at];
    this.secants.keep(0);
    this.hasSecant = false;
  }

  /** Searches along the direction, and tells whether it found a better point. Leaves the iterate on the tape. */
  search(problem: Problem, mu: f64): bool {
    const run = problem.run;
    const merit = run.objective + barrier.value(run.controls, mu) + constraints.penalty(problem, mu, false);
    const noise = ROUNDING * (run.objectiveVariation() + problem.stake);
    const unclipped = barrier.longestStep(run.controls, this.direction);
    let length: f64 = variables.hasEnd ? min(1, (0.5 * run.span) / abs(this.direction[variables.endIndex])) : 1;
    for (let attempt = 0; attempt < MOST_BACKTRACKS && isFinite(this.decrement); attempt++) {
      if (tapCount === 0 ? tryWithFeedback(problem, length) : tryAlong(problem, this.direction, length)) {
        const trial = problem.finer;
        const gain =
          merit - (trial.objective + barrier.value(trial.controls, mu) + constraints.penalty(problem, mu, true));
        // A step that the bounds cut short must earn more, since the plain shorter one is always available.
        const wanted = length > unclipped ? 0.5 * unclipped * (1 - 0.5 * unclipped) : SUFFICIENT_DECREASE * length;
        if (gain + noise >= wanted * this.decrement) {
          this.accept(problem, mu, length, unclipped);
          return true;
        }
      }
      length = length > unclipped ? max(0.4 * length, attempt < 3 ? unclipped : 0) : 0.4 * length;
      if (attempt >= 3) length = min(length, unclipped);
    }
    this.damping = max(100 * this.damping, 1e-4);
    this.forget();
    replay(problem);
    return false;
  }

  private accept(problem: Problem, mu: f64, length: f64, unclipped: f64): void {
    barrier.updateDuals(problem.run.controls, this.direction, problem.finer.controls, mu);
    if (tapCount > 0) {
      this.secants.nextStep.setDifference(problem.finer.controls, problem.run.controls);
      this.secants.nextChange.copy(problem.gradient);
      this.hasSecant = true;
    }
    acceptTrial(problem);
    this.wasFull = length === 1;
    if (length < 0.05 * unclipped) this.damping = max(4 * this.damping, 1e3 * LEAST_DAMPING);
    else this.damping = this.damping > LEAST_DAMPING ? this.damping / (this.wasFull ? 10 : 3) : 0;
  }
}

export const stepper = new Stepper();
