import { Run } from "../../grid/run";
import { accuracy, tolerance } from "../../settings";
import { sizeOfObjective } from "../estimate";
import { Problem } from "../problem";
import { Dense } from "./dense";
import { Iterate } from "./iterate";

/** A curvature below this fraction of the reference counts as none. */
const FLAT: f64 = 1e-7;
/** Magnified rounding errors can inflate the scale, so for that it counts up to this multiple of the objective. */
const MOST_SCALE: f64 = 1e3;
/** No variable is moved further than this fraction of its size on to a bound. */
const LONGEST_SNAP: f64 = 1e-4;
/** Nor further than this many Newton steps: where the gradient vanishes on the bound, one step only just reaches it. */
const SNAP_STEPS: f64 = 2;
/**
 * A change that bends a constraint moves the objective unseen by the error estimate. It may use this share
 * of the accuracy.
 */
const MOST_BIAS: f64 = 0.02;
/** An optimum that only seeds the next grid may have this many times the residual and the complementarity. */
const PROVISIONAL_LATITUDE: f64 = 300;

export function latitudeOf(problem: Problem): f64 {
  return problem.isProvisional ? PROVISIONAL_LATITUDE : 1;
}

/** Judges a point by the problem's own conditions, without the barrier. */
export class Optimality {
  private flatness: f64 = FLAT;
  private readonly saved: Run = new Run();

  constructor(private readonly iterate: Iterate) {}

  /** The variable's duration times d2H/du2, or 0 if that is negative or negligible. As of the last `residual`. */
  @inline
  ownCurvature(at: i32): f64 {
    const iterate = this.iterate;
    const own = iterate.curvatures[at] * iterate.variables.durations[at];
    return own > 0 && own > this.flatness * iterate.variables.referenceCurvature(at, iterate.scale) ? own : 0;
  }

  /** The root-mean-square distance to the controls that Pontryagin's formula gives, or the final time's if more. */
  residual(problem: Problem): f64 {
    const variables = this.iterate.variables;
    this.flatness = FLAT * min(1, (MOST_SCALE * problem.run.objectiveVariation()) / this.iterate.scale);
    let sum: f64 = 0;
    let total: f64 = 0;
    for (let at = variables.index(0, 0); at < variables.count; at++) {
      const duration = variables.durations[at];
      if (duration === 0) continue;
      const distance = this.distance(at);
      sum += duration * distance * distance;
      total += duration;
    }
    const ofEnd = variables.hasEnd && variables.durations[0] > 0 ? abs(this.distance(0)) : 0;
    return max(ofEnd, total > 0 ? sqrt(sum / total) : 0);
  }

  /** Whether the residual, the violations and the multipliers' complementarity are all within tolerance. */
  holds(problem: Problem): bool {
    const mostResidual = latitudeOf(problem) * tolerance;
    const constraints = this.iterate.constraints;
    const residual = this.residual(problem);
    const isMet =
      residual <= mostResidual &&
      constraints.measureViolations(problem.kkt.violations) <= tolerance &&
      constraints.complementarityError() <= mostResidual * this.iterate.scale;
    if (isMet) problem.progress.residual = residual;
    return isMet;
  }

  /** Makes the problem's trial the iterate if that is optimal too, with the same multipliers. Tells whether it is. */
  keepIfOptimal(problem: Problem): bool {
    const constraints = this.iterate.constraints;
    const allowed = constraints.complementarityError() + MOST_BIAS * accuracy * sizeOfObjective(problem);
    this.saved.copy(problem.run);
    if (this.adoptTrial(problem) && constraints.complementarityError() <= allowed && this.holds(problem)) return true;
    problem.trial.copy(this.saved);
    this.adoptTrial(problem);
    return false;
  }

  /** Puts on its bound each variable that only the barrier keeps off it. */
  snapToBounds(problem: Problem): void {
    const variables = this.iterate.variables;
    const snapped = this.iterate.shooting.trial;
    snapped.copy(variables.values);
    for (let at = 0; at < variables.count; at++) {
      if (variables.durations[at] === 0) continue;
      const wanted = this.newtonStep(at);
      const bound = wanted < 0 ? variables.lower[at] : variables.upper[at];
      const isNear = abs(bound - snapped[at]) <= min(LONGEST_SNAP * variables.sizes[at], SNAP_STEPS * abs(wanted));
      const endsAtStart = at === 0 && variables.hasEnd && bound === problem.run.times[0];
      if (isNear && !endsAtStart) snapped[at] = bound;
    }
    this.iterate.shooting.layOutTrial(problem);
    this.keepIfOptimal(problem);
  }

  @inline
  private newtonStep(at: i32): f64 {
    const iterate = this.iterate;
    const own = this.ownCurvature(at);
    return -iterate.gradient[at] / (own > 0 ? own : iterate.variables.referenceCurvature(at, iterate.scale));
  }

  @inline
  private distance(at: i32): f64 {
    const variables = this.iterate.variables;
    const value = variables.values[at];
    return (
      Dense.within(this.newtonStep(at), variables.lower[at] - value, variables.upper[at] - value) / variables.sizes[at]
    );
  }

  private adoptTrial(problem: Problem): bool {
    const iterate = this.iterate;
    iterate.variables.read(problem.trial, problem.trial.controls, iterate.shooting.trial);
    if (iterate.variables.hasEnd) iterate.variables.finalTime.rebase(problem.trial);
    if (!iterate.shooting.tryRun(problem)) return false;
    iterate.shooting.accept(problem);
    iterate.differentiate(problem, true);
    return true;
  }
}
