import type { CheckedModel, Measure, Overrides } from "../model/types.js";
import type { SolverOptions, Trajectory } from "./types.js";

/** `invalid` marks a row whose values make no problem, such as a negative lag or `min` above `max`. */
export const ROW_STATUSES = ["ok", "converged", "not-converged", "diverged", "infeasible", "invalid"] as const;

export interface BatchPlan extends SolverOptions {
  readonly task: "simulate" | "solve";
  readonly set?: Overrides;
  /** The settable names that differ from row to row. */
  readonly names: readonly string[];
  readonly measures?: readonly Measure[];
  readonly keepTrajectories?: boolean;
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
  /** One array a measure. */
  measures: Float64Array[];
  trajectories?: Trajectory[];
}

/** `values` holds one entry for each of the plan's `names`, row after row. NaN leaves that name as it was. */
export type BatchRunner = (values: Float64Array, rows: number) => BatchResult;

/** Checks the plan and compiles the model. A row's result does not depend on the rows around it. */
export declare function prepareBatch(model: CheckedModel, plan: BatchPlan): BatchRunner;
