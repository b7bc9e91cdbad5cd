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
  /** One array a state. */
  final: Float64Array[];
  /** When solving, one array for each control with `constant: true`. */
  constants: Float64Array[];
  /** One array a measure. */
  measures: Float64Array[];
  trajectories?: Trajectory[];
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
    final: model.states.map(column),
    constants: model.controls.filter(({ constant }) => constant && plan.task === "solve").map(column),
    measures: (plan.measures ?? []).map(column),
    ...(plan.keepTrajectories && { trajectories: [] }),
  };
}
