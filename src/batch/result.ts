import type { Expression } from "../model/expression.js";
import type { CheckedModel, Measure, Overrides } from "../model/types.js";
import type { ControlTable, SolverOptions, Trajectory } from "../run/types.js";

/** `invalid` marks a row whose values make no problem, such as a negative lag or `min` above `max`. */
export const ROW_STATUSES = ["ok", "converged", "not-converged", "diverged", "infeasible", "invalid"] as const;

export interface BatchPlan extends SolverOptions {
  readonly task: "simulate" | "solve";
  readonly set?: Overrides;
  /** The settable names that differ from row to row. */
  readonly names: readonly string[];
  readonly measures?: readonly Measure[];
  readonly keepTrajectories?: boolean;
  /** Where the solve of every row starts. */
  readonly guess?: ControlTable;
  /** In order. A simulation that chooses its steps gives `series` at these times, after any event there. */
  readonly times?: ArrayLike<number>;
  /** Expressions that follow the states in `series`. */
  readonly observed?: readonly Expression[];
  /** Run each row once, at this error a step. Its estimate is still given, but does not bear on its status. */
  readonly localTolerance?: number;
  /** A row that has tried this many steps ends as `not-converged`. */
  readonly maxSteps?: number;
}

/** One entry a row in every array. The arrays are the caller's to keep or transfer. */
export interface BatchResult {
  /** Indices into `ROW_STATUSES`. */
  status: Uint8Array;
  objective: Float64Array;
  iterations: Float64Array;
  residual: Float64Array;
  errorEstimate: Float64Array;
  /** 1 where a population turned negative. */
  negative: Uint8Array;
  /** 1 where the first guesses of a solve led to different optima. */
  disagreed: Uint8Array;
  /** One array a state. */
  final: Float64Array[];
  /** When solving, one array for each control with `constant: true`. */
  constants: Float64Array[];
  /** One array a measure. */
  measures: Float64Array[];
  trajectories?: Trajectory[];
  /** Of a simulation that chose its own steps. */
  adaptive?: {
    /** Each an `Ending`: the cause behind the status. */
    endings: Float64Array;
    /** `Remark` flags. */
    remarks: Float64Array;
    /** Where the row ended, stopped or failed. */
    endTimes: Float64Array;
    /** Those that were tried, in all of the row's runs. */
    steps: Float64Array;
    /** For each row, each state and then each of `observed` at all of `times`. NaN where the row did not get. */
    series: Float64Array;
  };
}

/** `values` holds one entry for each of the plan's `names`, row after row. NaN leaves that name as it was. */
export type BatchRunner = (values: Float64Array, rows: number) => BatchResult;

export function emptyResult(model: CheckedModel, plan: BatchPlan, rows: number): BatchResult {
  const column = (): Float64Array => new Float64Array(rows);
  return {
    status: new Uint8Array(rows),
    objective: column(),
    iterations: column(),
    residual: column(),
    errorEstimate: column(),
    negative: new Uint8Array(rows),
    disagreed: new Uint8Array(rows),
    final: model.states.map(column),
    constants: model.controls.filter(({ constant }) => constant && plan.task === "solve").map(column),
    measures: (plan.measures ?? []).map(column),
    ...(plan.keepTrajectories && { trajectories: [] }),
  };
}
