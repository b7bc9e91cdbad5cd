import type { Values } from "../compile/values.js";
import type { CheckedModel, Measure, Overrides } from "../model/types.js";
import type { Formulas } from "../run/schedule.js";
import type { GridOptions, Run, Schedule, Trajectory } from "../run/types.js";

export interface SimulateOptions<S extends string = string, P extends string = string, C extends string = string>
  extends GridOptions {
  readonly set?: Overrides<S | P | C>;
  readonly schedule?: Schedule<C>;
  /** Give the series at exactly these times, after any event there. */
  readonly times?: ArrayLike<number>;
}

export interface SimulateResult<S extends string = string, C extends string = string> extends Run<S, C> {
  status: "ok" | "not-converged" | "diverged";
}

/** What either integrator is asked to do, all checked. */
export interface Simulation {
  readonly model: CheckedModel;
  readonly options: GridOptions;
  readonly set?: Overrides;
  readonly values: Values;
  /** As `packTable` makes it. */
  readonly table?: Float64Array;
  readonly formulas: Formulas;
  readonly measures: readonly Measure[];
  readonly times?: Float64Array;
}

/** Its own series cover the whole run, since the warnings are drawn from them. */
export interface Simulated extends SimulateResult {
  measures: number[];
  atTimes?: Trajectory;
}
