import { Note, Outcome, Trait } from "../../src/layout/index";
import { Comparison, RESOLVED } from "../grid/comparison";
import { Job } from "../grid/driver";
import { coarseError } from "../grid/richardson";
import { accuracy, fixedSteps } from "../settings";
import { hasTrait, pathCount } from "../shape";
import { stepper } from "../step/method";
import { adaptSpacing } from "./adapt";
import { deliverOptimum } from "./describe";
import { CoarserOptimum, NEGLIGIBLE_OBJECTIVE, sumLocalErrors, violationBetweenNodes } from "./estimate";
import { Failures } from "./failures";
import { isOnLastGrid, largerSteps } from "./ladder";
import { Optimiser } from "./optimiser";
import { improvesOnPolling } from "./poll";
import { Problem, Verdict } from "./problem";
import { narrowControlScales } from "./start/constants";
import { Readiness, Start } from "./start/start";

// Nested iteration, coarse to fine: each grid starts from the optimum of the last, and the two together estimate the
// error (as in Betts, Practical Methods for Optimal Control, 4.7).

/** In Newton iterations times steps: some seconds. */
const MOST_WORK: f64 = 2e6;
/** The share of that for a random start, and for one that has failed once. */
const RANDOM_WORK: f64 = 0.25;
const FAILED_RANDOM_WORK: f64 = 0.05;
/** Each narrows a control's scale a hundredfold at least. */
const MOST_RESCALINGS = 5;
/** Further grids of the last size on which to place switches; and on a fixed grid once the work is spent. */
const MOST_SETTLING_ROUNDS = 8;
const HURRIED_SETTLING_ROUNDS = 2;
/** A fixed grid needs no estimate on the way, so it is approached by this factor; or by the next, if all else fails. */
const LONG_STRIDE = 16;
const DESPERATE_STRIDE = 64;

export enum Phase {
  /** Looking for a grid and a first guess on which the states can be trusted. */
  Starting,
  Optimising,
}

/** One start of one row, on its way through the grids. */
export class Solve extends Job {
  phase: Phase = Phase.Starting;
  optimiser: Optimiser;
  readonly grids: Comparison;
  private readonly start: Start;
  private readonly coarser: CoarserOptimum = new CoarserOptimum();
  private readonly failures: Failures = new Failures();
  private error: f64 = NaN;
  private rescalings: i32 = 0;
  private settlingRounds: i32 = 0;
  /** Whether the optimiser has paused over this grid already, and the grid was found sound. */
  private trustsGrid: bool = false;

  constructor(
    readonly problem: Problem,
    private readonly preferred: Optimiser,
  ) {
    super(problem);
    this.optimiser = preferred;
    this.grids = new Comparison(problem);
    this.start = new Start(problem);
  }

  begin(start: i32): void {
    const problem = this.problem;
    problem.reset();
    problem.progress.workAllowed = MOST_WORK * (start === 0 ? 1 : RANDOM_WORK);
    this.phase = Phase.Starting;
    this.error = NaN;
    this.coarser.steps = this.rescalings = this.settlingRounds = 0;
    this.trustsGrid = false;
    this.failures.reset();
    this.use(this.preferred);
    this.start.begin(start, this.optimiser.warmStarts);
  }

  size(): i32 {
    return 2 * this.problem.run.steps;
  }

  release(): void {
    this.problem.release();
    this.grids.release();
    this.optimiser.release(this.problem);
  }

  deliverDetail(row: i32): void {
    deliverOptimum(this.problem, row);
  }

  /** The problem, as the optimiser is to be given it. */
  brief(): Problem {
    this.problem.mayPause = !this.trustsGrid && !isOnLastGrid(this.problem);
    return this.problem;
  }

  /** Passes the problem to the optimiser's fallback. Tells whether there is one. */
  fallBack(): bool {
    const fallback = this.optimiser.fallback;
    if (fallback) this.use(fallback);
    return fallback !== null;
  }

  /** Readies `grids` to check the problem's run, or finishes the job if that needs no check. */
  prepareComparison(): void {
    const problem = this.problem;
    const grids = this.grids;
    const isLastSmooth = problem.steps === fixedSteps && this.optimiser.skipsGrids;
    if (isLastSmooth && problem.verdict === Verdict.Converged && this.coarser.vouchesFor(problem, grids)) {
      this.error = this.coarser.scaledGap(problem, grids.gap) + this.coarser.controlError(problem, grids, problem.run);
      this.finish(Outcome.Success);
      return;
    }
    grids.coarse = problem.run;
    grids.objectiveFloor = NEGLIGIBLE_OBJECTIVE * problem.scales.objective;
    grids.split(2);
  }

  /** Decides what follows from the optimiser's verdict and the comparison just made. */
  judge(): void {
    if (this.phase === Phase.Starting) {
      this.judgeStart();
      return;
    }
    switch (this.problem.verdict) {
      case Verdict.Converged:
      case Verdict.Unsettled:
        if (!this.rescale()) this.judgeOptimum();
        break;
      case Verdict.Paused:
        this.trustsGrid = !this.blamesGrid();
        if (!this.trustsGrid) this.judgeFailure();
        break;
      default:
        this.trustsGrid = false;
        if (this.blamesGrid() || !this.fallBack()) this.judgeFailure();
    }
  }

  private use(optimiser: Optimiser): void {
    this.optimiser = optimiser;
    if (optimiser.accepts(this.problem) || !this.fallBack()) optimiser.begin(this.problem);
  }

  private judgeStart(): void {
    switch (this.start.judge(this.grids)) {
      case Readiness.Ready:
        this.phase = Phase.Optimising;
        break;
      case Readiness.Hopeless:
        this.finish(Outcome.Diverged);
    }
  }

  /** Has the grid solved again if a control turns out far smaller than its scale. Tells whether it does. */
  private rescale(): bool {
    if (this.rescalings >= MOST_RESCALINGS || !narrowControlScales(this.problem)) return false;
    this.rescalings++;
    this.optimiser.forget(this.problem);
    return true;
  }

  private judgeOptimum(): void {
    const problem = this.problem;
    const grids = this.grids;
    const integrationError = this.integrationError();
    const isFineSound = !(problem.notes & Note.Unstable) && grids.gap <= RESOLVED;
    const accurate = isFineSound ? grids.fine : problem.run;
    const checksPath = pathCount > 0 && isFineSound;
    const controlError = max(
      this.coarser.controlError(problem, grids, accurate),
      checksPath ? violationBetweenNodes(problem, grids) : 0,
    );
    // An error that a finer grid does not halve is the optimiser's, as it can be in a state that is steered close to 0.
    if (controlError > 0.5 * this.error) problem.polishes = true;
    this.error = integrationError + controlError;
    if (isOnLastGrid(problem) || (fixedSteps === 0 && this.error <= accuracy)) {
      this.settleOrFinish();
      return;
    }

    const isResolved = integrationError <= RESOLVED;
    if (isResolved) this.coarser.remember(problem.steps, accurate);
    adaptSpacing(problem, grids, this.optimiser, integrationError, controlError, checksPath);
    this.regrid(largerSteps(problem, fixedSteps > 0 && this.optimiser.skipsGrids && isResolved ? LONG_STRIDE : 2));
    if (!isResolved && this.start.revertIfBetter()) this.optimiser.forget(problem);
  }

  /** A path counts as unstable only if replaying it really does spoil the accuracy. */
  private integrationError(): f64 {
    const error = coarseError(this.grids.gap, stepper.order);
    if (this.problem.notes & Note.Unstable && error > accuracy) return min(error, sumLocalErrors(this.grids));
    this.problem.notes &= ~Note.Unstable;
    return error;
  }

  private settleOrFinish(): void {
    const problem = this.problem;
    if (problem.verdict === Verdict.Unsettled) {
      const isSpent = problem.progress.work > problem.progress.workAllowed;
      const rounds = !isSpent ? MOST_SETTLING_ROUNDS : fixedSteps > 0 ? HURRIED_SETTLING_ROUNDS : 0;
      if (this.settlingRounds++ < rounds) {
        this.regrid(problem.steps);
        return;
      }
      problem.notes |= Note.UnresolvedSwitching;
    }
    if (fixedSteps === 0 && !(this.error <= accuracy)) this.finish(Outcome.GridLimit);
    else if (hasTrait(Trait.Branching) && improvesOnPolling(problem, this.error)) this.finish(Outcome.Discontinuous);
    else this.finish(Outcome.Success);
  }

  private blamesGrid(): bool {
    return !isOnLastGrid(this.problem) && this.failures.blamesGrid(this.grids.gap);
  }

  /** Tries again on a finer grid, or gives up. */
  private judgeFailure(): void {
    const problem = this.problem;
    const optimiser = this.optimiser;
    const gap = this.grids.gap;
    const isLast = isOnLastGrid(problem);
    const isLastResort = optimiser.fallback === null && gap <= RESOLVED && problem.verdict !== Verdict.Overflowed;
    const infeasibility = problem.verdict === Verdict.Infeasible ? problem.kkt.infeasibility : NaN;
    this.failures.add(isLastResort || !optimiser.warmStarts, gap, infeasibility);
    if (isLast || (fixedSteps === 0 && this.failures.areFinal)) {
      this.error = coarseError(gap, stepper.order);
      this.finish(problem.run.isFinite() ? outcomeOf(problem.verdict) : Outcome.Diverged);
      return;
    }
    if (this.start.number > 0) problem.progress.workAllowed = MOST_WORK * FAILED_RANDOM_WORK;
    optimiser.forget(problem);
    adaptSpacing(problem, this.grids, optimiser, gap, 0, false);
    this.regrid(largerSteps(problem, this.failures.areTooMany ? DESPERATE_STRIDE : 2));
    this.start.revertIfBetter();
  }

  private regrid(steps: i32): void {
    const problem = this.problem;
    if (!this.optimiser.warmStarts) {
      this.start.restart(steps, problem.run.end);
      return;
    }
    this.optimiser.transfer(problem, steps);
    problem.steps = steps;
    problem.adoptTrial();
  }

  private finish(outcome: Outcome): void {
    const problem = this.problem;
    const result = this.result;
    result.run = problem.run;
    result.outcome = outcome;
    result.notes = problem.notes | this.grids.noteOnSign();
    result.error = this.error;
    result.steps = problem.steps;
    result.iterations = problem.progress.iterations;
    result.residual = problem.progress.residual;
    this.isFinished = true;
  }
}

/** What the user is told of a failure. */
function outcomeOf(verdict: Verdict): Outcome {
  switch (verdict) {
    case Verdict.Paused:
    case Verdict.IterationLimit:
      return Outcome.IterationLimit;
    case Verdict.Diverged:
      return Outcome.Diverged;
    case Verdict.Unbounded:
      return Outcome.Unbounded;
    case Verdict.Infeasible:
      return Outcome.Infeasible;
    default:
      return Outcome.Stalled;
  }
}
