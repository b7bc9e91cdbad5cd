import type { Overrides } from "../model/types.js";
import type { Impulses, Run, Schedule, SolverOptions } from "../run/types.js";

export interface SolveOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SolverOptions<C> {
  readonly set?: Overrides<S | P | C>;
  /** Where the search starts. */
  readonly guess?: Schedule<C>;
  /** Give the series at exactly these times, after any jump there. Beyond a free final time they are NaN. */
  readonly times?: ArrayLike<number>;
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
  /** An optimum that cannot be the best is not refined, so this may be above `accuracy`, or infinite. */
  errorEstimate: number;
  /** How many starts ended here. */
  count: number;
  time: Float64Array;
  controls: Record<C, Float64Array>;
}

export interface SolveResult<S extends string = string, C extends string = string> extends Run<S, C> {
  status: "converged" | "not-converged" | "diverged" | "infeasible";
  /** The derivative of the objective still to come by each state, in the model's own sense, at present value. */
  costates: Record<S, Float64Array>;
  /** The value of each control with `constant: true`. Its column in `controls` repeats it. */
  constants: Record<string, number>;
  /** For each control that only timed events use. Its column in `controls` holds the latest value. */
  impulses: Record<string, Impulses>;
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
