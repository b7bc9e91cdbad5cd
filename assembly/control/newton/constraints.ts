import { MOMENTS } from "../../../src/layout/index";
import { log } from "../../math/exponential";
import { tolerance } from "../../settings";
import { constraintCount, isEquality, pathCount } from "../../shape";
import { tape } from "../../step/method";
import { sampleValue, seedSample } from "../../step/samples";
import { Vec } from "../../vec";
import { Problem } from "../problem";
import { carriedBy } from "./carried";
import { variables } from "./variables";

/** A path constraint's weight is spread over the horizon, though it may bind only briefly. */
const PATH_EMPHASIS: f64 = 100;
const SLACK: f64 = 1e-4;

/**
 * An augmented Lagrangian. An inequality c <= 0 gets a slack s with a logarithmic barrier, and adds
 *
 *     min over s of  y (c + s) + rho (c + s)^2 / 2 - mu log s,
 *
 * which has a closed form, is smooth, and is finite where c is violated, so no feasible start is needed.
 * Entries run sample by sample, one for each constraint; the problem keeps the multipliers y, per unit of weight.
 */
export class Constraints {
  /** 0 for an entry that is not imposed. */
  readonly weights: Vec = new Vec();
  /** At the current iterate, and at the latest trial. */
  values: Vec = new Vec();
  private trialValues: Vec = new Vec();
  /** The weighted first and second derivatives of each entry's term. */
  readonly forces: Vec = new Vec();
  readonly stiffness: Vec = new Vec();
  private readonly seeds: Vec = new Vec();
  /** The dual variable that Newton's method predicts. The Hessian uses it, as primal-dual methods do. */
  private readonly duals: Vec = new Vec();

  prepare(problem: Problem): void {
    const run = problem.run;
    const count = (MOMENTS * run.steps + 1) * constraintCount;
    this.weights.zero(count);
    this.values.zero(count);
    this.trialValues.zero(count);
    this.forces.zero(count);
    this.stiffness.zero(count);
    this.duals.zero(count);
    this.seeds.zero(count);
    if (carriedBy(problem).multipliers.length !== count) carriedBy(problem).multipliers.zero(count);
    for (let k = 0; k <= run.steps; k++) {
      const density = variables.density[k];
      const length = run.length(k);
      for (let constraint = 0; constraint < constraintCount; constraint++) {
        const entry = MOMENTS * k * constraintCount + constraint;
        if (k === run.steps) this.weights[entry] = constraint < pathCount ? 0.5 * variables.weights[k] * density : 1;
        else if (constraint < pathCount && length > 0) {
          this.weights[entry] = 0.5 * variables.weights[k] * density;
          this.weights[entry + constraintCount] = 0.5 * length * density;
          // Elsewhere the next step's start is the same point, and more accurate.
          if (k + 1 < run.steps && run.length(k + 1) === 0)
            this.weights[entry + 2 * constraintCount] = 0.25 * length * density;
        }
      }
    }
  }

  /** Reads the pass that is on the tape. */
  readTrial(): void {
    for (let entry = 0; entry < this.weights.length; entry++) {
      if (this.weights[entry] > 0)
        this.trialValues[entry] = sampleValue(tape, entry / constraintCount, entry % constraintCount);
    }
  }

  acceptTrial(): void {
    const before = this.values;
    this.values = this.trialValues;
    this.trialValues = before;
    for (let entry = 0; entry < this.weights.length; entry++) {
      if (this.weights[entry] === 0) continue;
      const predicted =
        (this.forces[entry] + this.stiffness[entry] * (this.values[entry] - before[entry])) / this.weights[entry];
      this.duals[entry] = max(predicted, 0.01 * this.duals[entry]);
    }
  }

  private rho(problem: Problem, entry: i32): f64 {
    const size = problem.scales.constraints[entry % constraintCount];
    return (
      ((entry % constraintCount < pathCount ? PATH_EMPHASIS : 1) *
        carriedBy(problem).penalty *
        problem.scales.objective) /
      size /
      size
    );
  }

  /** The derivative of an entry's term by the constraint's value. */
  private pull(problem: Problem, entry: i32, value: f64, mu: f64): f64 {
    const rho = this.rho(problem, entry);
    const shifted = carriedBy(problem).multipliers[entry] + rho * value;
    if (isEquality(entry % constraintCount)) return shifted;
    const root = sqrt(shifted * shifted + 4 * rho * mu);
    return shifted > 0 ? 0.5 * (shifted + root) : (2 * rho * mu) / (root - shifted);
  }

  penalty(problem: Problem, mu: f64, ofTrial: bool): f64 {
    const values = ofTrial ? this.trialValues : this.values;
    let sum: f64 = 0;
    for (let entry = 0; entry < values.length; entry++) {
      if (this.weights[entry] === 0) continue;
      const pull = this.pull(problem, entry, values[entry], mu);
      const multiplier = carriedBy(problem).multipliers[entry];
      let term = 0.5 * (pull + multiplier);
      if (isEquality(entry % constraintCount)) term *= values[entry];
      else {
        const slack = mu / pull;
        term =
          (term * (pull - multiplier)) / this.rho(problem, entry) - mu * f64x2.extract_lane(log(f64x2.splat(slack)), 0);
      }
      sum += this.weights[entry] * term;
    }
    return sum;
  }

  /** The sum of the seeds times the trial's values. */
  work(): f64 {
    let sum: f64 = 0;
    for (let entry = 0; entry < this.seeds.length; entry++) sum += this.seeds[entry] * this.trialValues[entry];
    return sum;
  }

  /** Sets the forces and stiffness at the current iterate. */
  expand(problem: Problem, mu: f64): void {
    for (let entry = 0; entry < this.weights.length; entry++) {
      const weight = this.weights[entry];
      if (weight === 0) continue;
      const pull = this.pull(problem, entry, this.values[entry], mu);
      let softness = 1 / this.rho(problem, entry);
      if (!isEquality(entry % constraintCount)) softness += mu / pull / min(max(this.duals[entry], pull), 1e3 * pull);
      this.forces[entry] = weight * pull;
      this.stiffness[entry] = weight / softness;
    }
  }

  /** Seeds the tape's next backward pass with the forces, at the iterate or extrapolated to the trial. */
  seedTape(atTrial: bool): void {
    for (let entry = 0; entry < this.weights.length; entry++) {
      if (this.weights[entry] === 0) continue;
      const response = atTrial ? this.stiffness[entry] * (this.trialValues[entry] - this.values[entry]) : 0;
      this.seeds[entry] = this.forces[entry] + response;
      seedSample(tape, 0, entry / constraintCount, entry % constraintCount, this.seeds[entry]);
    }
  }

  /** Moves the multipliers to the current pulls. Returns the largest relative |c + s|, which that change implies. */
  updateMultipliers(problem: Problem, mu: f64): f64 {
    let largest: f64 = 0;
    for (let entry = 0; entry < this.weights.length; entry++) {
      if (this.weights[entry] === 0) continue;
      const pull = this.pull(problem, entry, this.values[entry], mu);
      const mismatch = abs(pull - carriedBy(problem).multipliers[entry]) / this.rho(problem, entry);
      largest = max(largest, mismatch / problem.scales.constraints[entry % constraintCount]);
      carriedBy(problem).multipliers[entry] = pull;
      this.forces[entry] = this.weights[entry] * pull;
    }
    return largest;
  }

  /** Gives the problem the forces, less the trace that the barrier leaves where a constraint is slack. */
  reportForces(problem: Problem): void {
    problem.kkt.forces.copy(this.forces);
    for (let entry = 0; entry < this.forces.length; entry++) {
      const constraint = entry % constraintCount;
      if (!isEquality(constraint) && this.values[entry] < -SLACK * problem.scales.constraints[constraint])
        problem.kkt.forces[entry] = 0;
    }
  }

  /** Whether each constraint holds, and each force acts only where its constraint is tight. */
  areMet(problem: Problem): bool {
    let work: f64 = 0;
    for (let entry = 0; entry < this.forces.length; entry++) work += abs(this.forces[entry] * this.values[entry]);
    return this.measureViolations(problem) <= tolerance && work <= tolerance * problem.scales.objective;
  }

  /** Records each constraint's largest violation in the problem, and returns the largest relative one. */
  measureViolations(problem: Problem): f64 {
    problem.kkt.violations.zero(constraintCount);
    let largest: f64 = 0;
    for (let entry = 0; entry < this.weights.length; entry++) {
      const constraint = entry % constraintCount;
      const violation = isEquality(constraint) ? abs(this.values[entry]) : this.values[entry];
      if (this.weights[entry] === 0 || violation <= 0) continue;
      problem.kkt.violations[constraint] = max(problem.kkt.violations[constraint], violation);
      largest = max(largest, violation / problem.scales.constraints[constraint]);
    }
    return largest;
  }
}

export const constraints = new Constraints();
