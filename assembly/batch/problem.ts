import { Header, Outcome, Trait } from "../../src/layout/index";
import { addEchoes, beginKnots } from "../grid/breakpoints";
import { knots } from "../grid/knots";
import { Run } from "../grid/run";
import { Spacing } from "../grid/spacing";
import { Junction } from "../newton/junction";
import { fixedSteps } from "../settings";
import { hasTrait, lowerSlot, upperSlot } from "../shape";
import { Vec } from "../vec";

export enum Stage {
  /** Looking for a grid and a first guess on which the states can be trusted. */
  Starting,
  Refining,
  /** The run is final. */
  Finished,
  Measuring,
  Done,
}

/** Newton iterations times steps, after which no finer grid is tried: some seconds. */
const MOST_WORK: f64 = 2e6;
/** Arrays this long are freed when their row is done, so that a few hard rows do not pin memory. */
const KEPT_STEPS = 4096;

/** One row of a batch, and everything that is known about it so far. */
export class Problem {
  row: i32 = 0;
  stage: Stage = Stage.Done;
  /** Which of several starts this is. 0 uses the plain first guess. */
  start: i32 = 0;
  readonly constants: Vec = new Vec();
  /** The times at which a condition on time alone changes, in no order. */
  readonly breakpoints: Vec = new Vec();

  run: Run = new Run();
  /** The same controls on a finer grid, to estimate the error. */
  finer: Run = new Run();
  readonly links: Vec = new Vec();
  /** Whether the whole of `finer` is needed, rather than its linked nodes. */
  keepsFiner: bool = false;
  /** When simulating on a fixed grid: `run` is 2^thinning times coarser than it, or, at 0, is it. */
  thinning: i32 = 0;
  /** While `finer` is such a fixed grid and `run` is thinned from it, its number among the even grids; else 0. */
  evenGrid: i64 = 0;
  /** Not 0 if the nodes of `run` are every 2^skipping-th of `finer`, and no others are needed. */
  skipping: i32 = 0;
  /** The states of `finer` at the nodes of `run`, and the largest size and least value of each there. */
  readonly linked: Vec = new Vec();
  readonly peaks: Vec = new Vec();
  readonly lows: Vec = new Vec();
  /** The size asked of the grid, before jumps add to it. */
  steps: i32 = 0;
  readonly spacing: Spacing = new Spacing();
  localRounds: i32 = 0;
  /** The discrepancy between `run` and `finer`, now and on the grid before. */
  gap: f64 = 0;
  previousGap: f64 = 0;

  outcome: Outcome = Outcome.Success;
  notes: i32 = 0;
  error: f64 = 0;
  iterations: i32 = 0;
  residual: f64 = 0;
  readonly history: Vec = new Vec();
  readonly measures: Vec = new Vec();
  /** For each measure, how many halvings in a row have left it as it was. */
  readonly agreements: Vec = new Vec();
  refinedLocally: bool = false;

  readonly guess: Run = new Run();
  searchedConstants: bool = false;
  /** For each control, how large a change matters: its range, if it has one. */
  readonly reach: Vec = new Vec();
  narrowings: i32 = 0;
  /** Roughly how much the controls can move the objective. */
  stake: f64 = 0;
  needsNewton: bool = false;
  /** Whether the sweep has stopped early to have its grid checked, and whether such a check has passed. */
  isPaused: bool = false;
  trustsGrid: bool = false;
  /** Whether the sweep is to go well beyond its tolerance, which is what the error estimate has come to measure. */
  polishes: bool = false;
  /** Whether the optimiser met values that were not finite on this grid, which may only be too coarse. */
  overflowed: bool = false;
  failures: i32 = 0;
  /** Newton iterations times steps. */
  work: f64 = 0;
  /** The final states and objective on the last coarser grid that was solved, and on the current one. */
  readonly coarserFinal: Vec = new Vec();
  coarserSteps: i32 = 0;

  // What Newton's method carries from one grid to the next.
  warm: bool = false;
  penalty: f64 = 0;
  violation: f64 = 0;
  previousViolation: f64 = 0;
  readonly multipliers: Vec = new Vec();
  readonly constraintSizes: Vec = new Vec();
  readonly junctions: Junction[] = [];
  junctionCount: i32 = 0;
  /** False while a switch or the final time still needs another grid. */
  settled: bool = true;
  settlingRounds: i32 = 0;
  /** Whether the Hamiltonian is strictly convex in every control. */
  regular: bool = true;
  /** The breakpoint that a free final time last crossed. */
  crossed: f64 = 0;

  // Results in full.
  readonly costates: Vec = new Vec();
  readonly gradient: Vec = new Vec();
  readonly curvature: Vec = new Vec();
  readonly forces: Vec = new Vec();
  readonly violations: Vec = new Vec();

  reset(row: i32, start: i32): void {
    this.row = row;
    this.start = start;
    this.stage = Stage.Starting;
    this.outcome = Outcome.Success;
    this.keepsFiner = this.searchedConstants = this.needsNewton = this.overflowed = this.warm = false;
    this.isPaused = this.trustsGrid = this.polishes = false;
    this.settled = this.regular = true;
    this.spacing.reset();
    this.notes = this.iterations = this.localRounds = this.failures = 0;
    this.skipping = this.narrowings = this.coarserSteps = this.junctionCount = this.settlingRounds = 0;
    this.evenGrid = 0;
    this.stake = this.violation = this.work = 0;
    this.error = this.residual = this.previousGap = this.previousViolation = this.crossed = NaN;
    this.history.length =
      this.measures.length =
      this.multipliers.length =
      this.forces.length =
      this.gradient.length =
        0;
  }

  lower(control: i32): f64 {
    return this.constants[lowerSlot + control];
  }

  upper(control: i32): f64 {
    return this.constants[upperSlot + control];
  }

  clip(control: i32, value: f64): f64 {
    return min(max(value, this.lower(control)), this.upper(control));
  }

  isFree(control: i32): bool {
    return this.lower(control) < this.upper(control);
  }

  /** A random start is worth less than the first, and one that has failed once not much more. */
  get workAllowed(): f64 {
    return MOST_WORK / (this.start === 0 ? 1 : this.failures > 0 ? 20 : 4);
  }

  get hasFreeEnd(): bool {
    return this.constants[Header.EarliestEnd] < this.constants[Header.End];
  }

  /** Lays the knots gathered since `beginKnots`, and their echoes, out as the times of `target`. */
  finishGrid(target: Run, steps: i32): void {
    addEchoes(this.constants, steps);
    knots.layOut(target, steps, this.spacing, fixedSteps === 0 && hasTrait(Trait.Forced));
  }

  layGrid(target: Run, steps: i32, end: f64, optimising: bool): void {
    beginKnots(this.constants, this.breakpoints, end, optimising);
    this.finishGrid(target, steps);
  }

  adoptFiner(): void {
    const coarser = this.run;
    this.run = this.finer;
    this.finer = coarser;
  }

  record(objective: f64): void {
    this.history.push(this.steps);
    this.history.push(objective);
    this.history.push(this.residual);
  }

  releaseIfLarge(): void {
    if (max(this.run.steps, this.finer.steps) <= KEPT_STEPS) return;
    this.run.release();
    this.finer.release();
    this.links.release();
    this.linked.release();
    this.multipliers.release();
    this.costates.release();
    this.gradient.release();
    this.curvature.release();
    this.forces.release();
  }
}
