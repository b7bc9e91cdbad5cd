import { Trait } from "../../../src/layout/index";
import { gatherByControl, gatherFreeGradient } from "../../grid/lanes";
import { addProduct, choose, clamp, div, mul, splat, sub, sumOfLanes } from "../../math/lanes";
import { tolerance } from "../../settings";
import { controlCount, hasTrait } from "../../shape";
import { tape } from "../../step/method";
import { Vec } from "../../vec";
import { Optimiser } from "../optimiser";
import { residualOf, sizeOfControl, solveMass } from "../pontryagin";
import { Problem, Verdict } from "../problem";
import { joinsKnownOptimum } from "../standing";
import { Secants } from "./secants";
import { Sweep } from "./sweep";
import { Sweeper } from "./sweeper";

const DEPTH = 8;
/** By then Newton's method, whose iterations cost some thirty of these, is the cheaper way on. */
const MOST_PASSES = 250;
/** So many rejected trials may mean that the search presses against the edge of what the grid can integrate. */
const SUSPICIOUS_REJECTIONS = 48;
/** As a share of a Newton iteration. */
const PASS_WORK: f64 = 0.05;
const MOST_BACKTRACKS = 12;
const SUFFICIENT_DECREASE: f64 = 1e-4;
/** Differences of the objective below this fraction of it may be rounding. */
const ROUNDING: f64 = 5e-13;
/** The fraction of the tolerance that polishing aims for. */
const POLISHED: f64 = 0.01;
const STALE_SHARE: f64 = 0.02;

/**
 * The accelerated sweep: projected L-BFGS whose first approximation to the Hessian is d2H/du2, so that a step without
 * memory is Pontryagin's clipped control formula. It needs a Hamiltonian that is strictly convex in each control, and
 * declines the problem otherwise.
 */
export class AcceleratedSweep extends Sweep {
  constructor(fallback: Optimiser) {
    super();
    this.fallback = fallback;
    this.skipsGrids = true;
  }

  protected createSweeper(): Sweeper {
    return new ProjectedLbfgs();
  }
}

class ProjectedLbfgs extends Sweeper {
  private objective: f64 = 0;
  private stepLength: f64 = 0;
  private isPlain: bool = false;
  /** The step that Pontryagin's formula alone asks for. */
  private readonly clipped: Vec = new Vec();
  private backtracks: i32 = 0;
  private rejections: i32 = 0;
  private readonly accepted: Vec = new Vec();
  private gradient: Vec = new Vec();
  private trialGradient: Vec = new Vec();
  private readonly inverseCurvature: Vec = new Vec();
  private readonly direction: Vec = new Vec();
  /** All bits set where the control is held against a bound. */
  private readonly pinned: Vec = new Vec();
  private readonly secants: Secants = new Secants(DEPTH);

  needsGradient(lane: i32): bool {
    const objective = tape.objective(lane);
    const noise = ROUNDING * max(abs(objective), changetype<Problem>(this.problem).scales.objective);
    return this.passes === 0 || objective <= this.objective + noise;
  }

  needsCurvature(): bool {
    return this.passes === 0 || !hasTrait(Trait.SteadyCurvature);
  }

  update(problem: Problem, lane: i32): bool {
    const objective = tape.objective(lane);
    const isCandidate = this.needsGradient(lane);
    if (isCandidate) gatherFreeGradient(lane, problem, problem.run, this.trialGradient);
    const readsCurvature = this.needsCurvature();
    const isFirst = this.passes++ === 0;
    problem.progress.work += PASS_WORK * problem.run.steps;
    if (isFirst) {
      this.secants.count = this.rejections = 0;
      if (!isFinite(objective + this.trialGradient.dot(this.trialGradient)))
        return this.finish(problem, lane, Verdict.Declined);
    } else if (!this.improves(problem, objective, isCandidate)) return this.backtrack(problem, objective);

    this.accept(problem, objective, isFirst);
    if (readsCurvature && !this.readCurvature(problem, lane)) return this.finish(problem, lane, Verdict.Declined);
    problem.progress.residual = residualOf(problem, this.accepted, this.gradient, this.inverseCurvature, this.weights);
    this.record(problem, lane);
    if (joinsKnownOptimum(problem, objective)) return this.finish(problem, lane, Verdict.Joined);
    const isTiring = this.passes >= MOST_PASSES || this.rejections >= SUSPICIOUS_REJECTIONS;
    if (problem.progress.residual <= (problem.polishes && !isTiring ? POLISHED : 1) * tolerance) {
      // A guess that is stationary by symmetry may be a saddle, which takes second derivatives to tell.
      if (problem.progress.iterations === 0 && this.hasFlatControl(problem))
        return this.finish(problem, lane, Verdict.Declined);
      return this.finish(problem, lane, Verdict.Converged);
    }
    if (this.passes >= MOST_PASSES) return this.finish(problem, lane, Verdict.IterationLimit);
    if (this.rejections >= SUSPICIOUS_REJECTIONS && problem.mayPause) return this.finish(problem, lane, Verdict.Paused);
    this.chooseDirection(problem, false);
    return true;
  }

  private hasFlatControl(problem: Problem): bool {
    const stride = problem.run.stride;
    for (let control = 0; control < controlCount; control++) {
      let largest: f64 = 0;
      for (let at = control * stride, end = at + stride; at < end; at++)
        largest = max(largest, abs(this.gradient[at] * this.inverseCurvature[at]));
      if (problem.isFree(control) && largest <= tolerance * sizeOfControl(problem, this.accepted, control)) return true;
    }
    return false;
  }

  private improves(problem: Problem, objective: f64, isCandidate: bool): bool {
    const step = this.secants.nextStep;
    step.setDifference(problem.run.controls, this.accepted);
    if (!isCandidate) return false;
    const slope = this.gradient.dot(step);
    const slopeAfter = this.trialGradient.dot(step);
    if (!(slope < 0) || !isFinite(objective + slopeAfter)) return false;
    // Near the optimum the gain is lost in rounding, but the slopes at both ends still show it.
    return objective <= this.objective + SUFFICIENT_DECREASE * slope || slope + slopeAfter < 0;
  }

  private accept(problem: Problem, objective: f64, isFirst: bool): void {
    const gradient = this.trialGradient;
    if (!isFirst) {
      problem.progress.iterations++;
      this.secants.nextChange.setDifference(gradient, this.gradient);
      this.secants.keep(-1e-6 * this.gradient.dot(this.secants.nextStep));
    }
    this.trialGradient = this.gradient;
    this.gradient = gradient;
    this.accepted.copy(problem.run.controls);
    this.objective = objective;
  }

  private backtrack(problem: Problem, objective: f64): bool {
    const slope = this.gradient.dot(this.secants.nextStep);
    this.rejections++;
    if (!this.isPlain && (this.backtracks >= 4 || (!(slope < 0) && this.backtracks >= 1))) {
      this.secants.count = 0;
      this.chooseDirection(problem, true);
    } else if (++this.backtracks <= MOST_BACKTRACKS) {
      // The minimum of the parabola through both values and the first slope, within limits.
      const vertex = (0.5 * slope) / (slope - (objective - this.objective));
      this.stepLength *= vertex > 0.1 ? min(vertex, 0.5) : 0.1;
      this.propose(problem);
    } else {
      problem.run.controls.copy(this.accepted);
      problem.verdict = problem.progress.residual <= tolerance ? Verdict.Converged : Verdict.Stalled;
      return false;
    }
    return true;
  }

  /** Sets `inverseCurvature` and the objective's scale. Returns false unless every curvature is positive. */
  private readCurvature(problem: Problem, lane: i32): bool {
    const run = problem.run;
    const stride = run.stride;
    gatherByControl(tape.curvatures, lane, run, this.curvature);
    this.inverseCurvature.zero(run.controls.length);
    let scale: f64 = 0;
    for (let control = 0; control < controlCount; control++) {
      if (!problem.isFree(control)) continue;
      let sum = splat(0);
      for (let k = 0, at = control * stride; k < stride; k += 2, at += 2) {
        const padding = f64x2.eq(this.weights.pair(k), splat(0));
        const stiffness = mul(this.weights.pair(k), this.curvature.pair(at));
        if (!i64x2.all_true(v128.or(padding, f64x2.gt(stiffness, splat(0))))) return false;
        this.inverseCurvature.setPair(at, v128.andnot(div(splat(1), stiffness), padding));
        sum = f64x2.add(sum, stiffness);
      }
      const size = sizeOfControl(problem, this.accepted, control);
      scale += sumOfLanes(sum) * size * size;
    }
    problem.scales.objective = scale;
    return isFinite(scale);
  }

  /**
   * Nodes that Pontryagin's formula sends past a bound are pinned and go to it; the rest take the L-BFGS step.
   * The plain step is that formula alone, which always descends.
   */
  private chooseDirection(problem: Problem, plain: bool): void {
    const stride = problem.run.stride;
    const length = controlCount * stride;
    const direction = this.direction;
    const pinned = this.pinned;
    const clipped = this.clipped;
    direction.resize(length + 2);
    direction.setPair(length, splat(0));
    pinned.resize(length + 2);
    clipped.resize(length + 2);
    for (let control = 0; control < controlCount; control++) {
      const lower = splat(problem.lower(control));
      const upper = splat(problem.upper(control));
      for (let at = control * stride, end = at + stride; at < end; at += 2) {
        const value = this.accepted.pair(at);
        const gradient = this.gradient.pair(at);
        const wanted = sub(value, mul(this.inverseCurvature.pair(at), gradient));
        const isPinned = v128.or(f64x2.le(wanted, lower), f64x2.ge(wanted, upper));
        pinned.setPair(at, isPinned);
        clipped.setPair(at, sub(value, clamp(wanted, lower, upper)));
        direction.setPair(at, v128.andnot(gradient, isPinned));
      }
    }
    this.isPlain = plain;
    if (plain) memory.copy(direction.start, clipped.start, (<usize>length) << 3);
    else {
      // Steps that moved what is now pinned would misreport the curvature of the rest.
      this.secants.dropWhere(pinned, STALE_SHARE);
      this.secants.unwind(direction);
      this.holdPinned();
      for (let control = 0; control < controlCount; control++) {
        const at = control * stride;
        if (problem.isFree(control))
          solveMass(problem.run, direction.address(at), this.curvature.address(at), pinned.address(at));
      }
      this.secants.rewind(direction);
      this.holdPinned();
    }
    this.stepLength = 1;
    this.backtracks = 0;
    this.propose(problem);
  }

  private holdPinned(): void {
    const direction = this.direction;
    const pinned = this.pinned;
    const clipped = this.clipped;
    for (let at = 0, end = direction.length - 2; at < end; at += 2) {
      direction.setPair(at, choose(pinned.pair(at), clipped.pair(at), direction.pair(at)));
    }
  }

  private propose(problem: Problem): void {
    const run = problem.run;
    const stride = run.stride;
    const length = splat(-this.stepLength);
    for (let control = 0; control < controlCount; control++) {
      const lower = splat(problem.lower(control));
      const upper = splat(problem.upper(control));
      for (let at = control * stride, end = at + stride; at < end; at += 2) {
        run.controls.setPair(
          at,
          clamp(addProduct(this.accepted.pair(at), length, this.direction.pair(at)), lower, upper),
        );
      }
      if (stride > run.steps + 1) run.controls[(control + 1) * stride - 1] = 0;
    }
  }
}
