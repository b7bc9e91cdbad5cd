import { Note, Outcome, RESOLVED, Setting, Trait } from "../../src/layout/index";
import { Comparison } from "../grid/comparison";
import { Result } from "../grid/driver";
import { Spacing } from "../grid/spacing";
import { accuracy, fixedSteps, settings, tolerance } from "../settings";
import { hasTrait, pathCount } from "../shape";
import { adaptSpacing } from "./adapt";
import { ErrorEstimate, NEGLIGIBLE_OBJECTIVE } from "./estimate";
import { Failures } from "./failures";
import { isOnLastGrid, largerSteps } from "./ladder";
import { Optimiser } from "./optimiser";
import { improvesOnPolling } from "./poll";
import { Problem, Standing, Verdict } from "./problem";
import { clearResidue } from "./residue";
import { recordStanding, resamplePlan } from "./standing";
import { Aim } from "./start/aim";
import { narrowControlScales } from "./start/scales";
import { Readiness, Start } from "./start/start";

// Nested iteration, coarse to fine: each grid starts from the optimum of the last, and the two together estimate the
// error (compare Betts, Practical Methods for Optimal Control, chapter 4).

/** In Newton iterations times steps: some seconds. */
const MOST_WORK: f64 = 2e6;
/** The share of that for a start other than the plain one, until it takes the lead. */
const EXTRA_WORK: f64 = 0.25;
/** Each narrows a control's scale a hundredfold at least. */
const MOST_RESCALINGS = 5;
/** Further grids of the last size on which to place switches; and on a fixed grid once the work is spent. */
const MOST_SETTLING_ROUNDS = 8;
const HURRIED_SETTLING_ROUNDS = 2;
/** A fixed grid needs no estimate on the way, so it is approached by this factor. */
const LONG_STRIDE = 16;

export enum Phase {
  /** Looking for a grid and a first guess on which the states can be trusted. */
  Starting,
  Optimising,
  /** The optimum may be accurate enough, which `Optimiser.correct` is to show. */
  Correcting,
}

/** What a round has done to a solve. */
export enum Event {
  None,
  /** It has a new `standing`. */
  NewOptimum,
  /** It was on its way to the optimum of the start that it was begun against. */
  Joined,
  /** The optimiser failed, and will try a finer grid. */
  Setback,
  Finished,
}

/** One start of one row, on its way through the grids. */
export class Solve {
  event: Event = Event.None;
  isFinished: bool = false;
  readonly result: Result = new Result();
  readonly standing: Standing = new Standing();
  /** The other start's, until this one has an optimum of its own. */
  private target: Standing | null = null;
  phase: Phase = Phase.Starting;
  optimiser: Optimiser;
  readonly grids: Comparison;
  private readonly start: Start;
  private readonly error: ErrorEstimate;
  readonly failures: Failures = new Failures();
  /** That of the first `standing`. */
  private readonly firstSpacing: Spacing = new Spacing();
  private rescalings: i32 = 0;
  private settlingRounds: i32 = 0;
  /** Whether the optimiser has paused over this grid already, and the grid was found sound. */
  private trustsGrid: bool = false;

  constructor(
    readonly problem: Problem,
    private readonly preferred: Optimiser,
  ) {
    this.optimiser = preferred;
    const grids = new Comparison(problem);
    this.grids = grids;
    this.error = new ErrorEstimate(problem, grids);
    this.start = new Start(problem);
  }

  /** `number` is 0 for the plain guess, and otherwise seeds a random one. */
  begin(number: i32, usesTable: bool): void {
    this.reset(number === 0 ? 1 : EXTRA_WORK);
    this.start.begin(number === 0 ? Aim.Plain : Aim.Random, number, usesTable, this.optimiser.warmStarts);
  }

  /** Begins on the same row as `first`, and on the grid of its optimum if it has one. */
  beginAgainst(first: Solve, aim: Aim): void {
    const problem = this.problem;
    problem.constants.copy(first.problem.constants);
    problem.breakpoints.copy(first.problem.breakpoints);
    this.reset(EXTRA_WORK);
    const isSolved = first.standing.steps > 0;
    if (isSolved) {
      this.target = first.standing;
      problem.spacing.copy(first.firstSpacing);
    }
    this.start.beginAfter(first.start, aim, isSolved ? first.standing.steps : first.start.steps);
  }

  private reset(workShare: f64): void {
    const problem = this.problem;
    problem.reset();
    this.allowWork(workShare);
    this.phase = Phase.Starting;
    this.error.reset();
    this.target = null;
    this.standing.steps = this.rescalings = this.settlingRounds = 0;
    this.trustsGrid = this.isFinished = false;
    this.failures.reset();
    this.use(this.preferred);
  }

  allowWork(share: f64): void {
    this.problem.progress.workAllowed = MOST_WORK * settings[Setting.Effort] * share;
  }

  release(): void {
    this.problem.release();
    this.grids.release();
    this.standing.plan.release();
    this.optimiser.release(this.problem);
  }

  /** The problem, as the optimiser is to be given it. */
  brief(): Problem {
    const problem = this.problem;
    const target = this.target;
    problem.mayPause = !this.trustsGrid && !isOnLastGrid(problem);
    problem.isProvisional = fixedSteps === 0 && !this.error.hasCoarser && !isOnLastGrid(problem);
    problem.known.objective = target ? target.objective - accuracy * target.size : NaN;
    if (target) resamplePlan(target.plan, problem.run, problem.known.plan);
    return problem;
  }

  /** Passes the problem to the optimiser's fallback. Tells whether there is one. */
  fallBack(): bool {
    const fallback = this.optimiser.fallback;
    if (fallback) this.use(fallback);
    return fallback !== null;
  }

  /** Readies `grids` to check the problem's run. Returns false, with `event` set, if that needs no check. */
  prepareComparison(): bool {
    const problem = this.problem;
    const grids = this.grids;
    const verdict = problem.verdict;
    this.event = Event.None;
    if (this.phase === Phase.Optimising && verdict === Verdict.Joined) this.event = Event.Joined;
    else if (
      problem.steps === fixedSteps &&
      verdict === Verdict.Converged &&
      this.optimiser.hasSmoothControls &&
      this.error.inherit()
    )
      this.finish(Outcome.Success);
    else {
      if (this.phase === Phase.Optimising && verdict <= Verdict.Unsettled) clearResidue(problem);
      grids.coarse = problem.run;
      grids.objectiveFloor = NEGLIGIBLE_OBJECTIVE * problem.scales.objective;
      grids.split(2);
    }
    return this.event === Event.None;
  }

  /** Decides what follows from the optimiser's verdict and the comparison just made. */
  judge(): void {
    switch (this.phase) {
      case Phase.Starting:
        this.judgeStart();
        break;
      case Phase.Optimising:
        this.judgeVerdict();
        break;
      case Phase.Correcting:
        this.phase = Phase.Optimising;
        this.error.sharpen();
        this.refineOrFinish();
    }
  }

  private judgeVerdict(): void {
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
    const error = this.error;
    error.assess();
    const isInDoubt = fixedSteps === 0 && error.integration < accuracy && error.total > accuracy;
    if (isInDoubt && this.optimiser.hasSmoothControls && !this.problem.isProvisional) this.phase = Phase.Correcting;
    else this.refineOrFinish();
  }

  private refineOrFinish(): void {
    const problem = this.problem;
    const optimiser = this.optimiser;
    const error = this.error;
    if (error.isStagnant) problem.polishes = true;
    if (isOnLastGrid(problem) || (fixedSteps === 0 && error.total <= accuracy)) {
      this.settleOrFinish();
      return;
    }
    const isResolved = error.integration <= RESOLVED;
    if (isResolved) {
      error.remember();
      this.updateStanding(error.accurate.objective);
      this.event = Event.NewOptimum;
    }
    adaptSpacing(problem, this.grids, optimiser, error.integration, error.control, pathCount > 0 && error.isFineSound);
    this.regrid(largerSteps(problem, fixedSteps > 0 && optimiser.hasSmoothControls && isResolved ? LONG_STRIDE : 2));
    if (!isResolved && this.start.revertIfBetter()) optimiser.forget(problem);
  }

  private updateStanding(objective: f64): void {
    if (this.standing.steps === 0) this.firstSpacing.copy(this.problem.spacing);
    recordStanding(this.standing, this.problem, objective, this.error.total);
    this.target = null;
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
    if (fixedSteps === 0 && !(this.error.total <= accuracy)) this.finish(Outcome.GridLimit);
    else if (hasTrait(Trait.Branching) && improvesOnPolling(problem, this.error.total))
      this.finish(Outcome.Discontinuous);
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
      this.error.assessFailure();
      this.finish(problem.run.isFinite() ? outcomeOf(problem.verdict) : Outcome.Diverged);
      return;
    }
    optimiser.forget(problem);
    adaptSpacing(problem, this.grids, optimiser, gap, 0, false);
    this.regrid(largerSteps(problem, 2));
    this.start.revertIfBetter();
    this.event = Event.Setback;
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
    if (outcome === Outcome.GridLimit && this.error.control > this.error.integration)
      result.notes |= Note.ControlsUnsettled;
    if (outcome !== Outcome.Success && problem.kkt.infeasibility > tolerance) result.notes |= Note.ConstraintsUnmet;
    result.error = this.error.total;
    result.steps = problem.steps;
    result.iterations = problem.progress.iterations;
    result.residual = problem.progress.residual;
    if (outcome === Outcome.Success) this.updateStanding(problem.run.objective);
    this.isFinished = true;
    this.event = Event.Finished;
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
