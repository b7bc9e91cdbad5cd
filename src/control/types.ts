import type { Formula, Overrides } from "../model/types.js";

/** Values at `time`, linear in between. A repeated time marks a jump. A result of `solve` is one. */
export interface ControlTable<C extends string = string> {
  readonly time: ArrayLike<number>;
  readonly controls: Readonly<Partial<Record<C, ArrayLike<number>>>>;
}

/** A number or an expression of `t` for each control named, or a table. Controls left out stay idle. */
export type Schedule<C extends string = string> = Readonly<Partial<Record<C, Formula>>> | ControlTable<C>;

export interface GridOptions {
  /** Use this many steps. Without it the grid is refined until `accuracy` is met. */
  readonly steps?: number;
  /** Target of `errorEstimate`. Default 1e-6 for `simulate`, 1e-5 for `solve`. */
  readonly accuracy?: number;
}

export interface SolverOptions<C extends string = string> extends GridOptions {
  /** The controls to optimise; the others stay idle. Default: all that `set` does not hold. */
  readonly controls?: readonly C[];
  /** Target of `residual`. Default 1e-6. */
  readonly tolerance?: number;
  /** `classic` is the textbook half-and-half sweep, for reproducing papers. Default `auto`. */
  readonly method?: "auto" | "classic";
  /** Try this many first guesses and keep the best optimum, when there may be several. Default 1. */
  readonly starts?: number;
  /** Seeds the guesses of `starts`. Default 1. */
  readonly seed?: number;
}

export interface SimulateOptions<S extends string = string, P extends string = string, C extends string = string>
  extends GridOptions {
  readonly set?: Overrides<S | P | C>;
  readonly schedule?: Schedule<C>;
}

export interface SolveOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SolverOptions<C> {
  readonly set?: Overrides<S | P | C>;
  /** Where the search starts. */
  readonly guess?: Schedule<C>;
}

export interface Trajectory<S extends string = string, C extends string = string> {
  /** Not always uniform. A repeated time marks a jump in a control. */
  time: Float64Array;
  states: Record<S, Float64Array>;
  controls: Record<C, Float64Array>;
}

/** Where a run first met a value that is not finite. */
export interface Failure {
  /** A state's name, or `objective`. */
  equation: string;
  time: number;
}

interface Run<S extends string, C extends string> extends Trajectory<S, C> {
  final: Record<S, number>;
  /** NaN if the model has no objective. */
  objective: number;
  /** The estimated relative grid error of the states and the objective. */
  errorEstimate: number;
  steps: number;
  /** Why the run did not succeed, and what to try. */
  message?: string;
  failure?: Failure;
  warnings: string[];
}

export interface SimulateResult<S extends string = string, C extends string = string> extends Run<S, C> {
  status: "ok" | "not-converged" | "diverged";
}

export interface Switch {
  time: number;
  from: number;
  to: number;
}

export interface ConstraintResult {
  constraint: string;
  kind: "final" | "path";
  /** The largest amount by which it is broken, in its own units. */
  violation: number;
  /**
   * The derivative of the optimal objective by the constraint's right-hand side.
   * For a path constraint, by a shift of that side at all times.
   */
  multiplier: number;
  /** Of a path constraint: the multiplier per unit time, at `time`. */
  density?: Float64Array;
}

export interface Iteration {
  /** The size of the grid. Objectives can be compared only on one grid. */
  steps: number;
  objective: number;
  residual: number;
}

export interface Optimum<C extends string = string> {
  objective: number;
  /** How many starts ended here. */
  count: number;
  time: Float64Array;
  controls: Record<C, Float64Array>;
}

export interface SolveResult<S extends string = string, C extends string = string> extends Run<S, C> {
  status: "converged" | "not-converged" | "diverged" | "infeasible";
  /** The derivative of the objective still to come by each state, in the model's own sense, at present value. */
  costates: Record<S, Float64Array>;
  /** The objective with the controls idle, or as `set` holds them; NaN if that run fails. */
  baseline: number;
  iterations: number;
  /** The root-mean-square change that Pontryagin's condition still asks of the controls, relative to their size. */
  residual: number;
  /** The derivative of the Hamiltonian by each control, in the same sense as the costates. */
  switchingFunction: Record<C, Float64Array>;
  /** The jumps of each control. */
  switches: Record<C, Switch[]>;
  singularIntervals: Record<C, { from: number; to: number }[]>;
  constraints: ConstraintResult[];
  /** The largest violation of any constraint. */
  violation: number;
  history: Iteration[];
  /** The distinct optima that the starts converged to, best first. */
  optima: Optimum<C>[];
}
