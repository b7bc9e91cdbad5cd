import type { ProgressOptions } from "../../run/progress.js";
import type { Complex, SearchOptions } from "../equilibria/types.js";

export interface CyclesOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SearchOptions<S, P, C>,
    ProgressOptions {
  /** For a model that depends on time: the period with which it repeats. */
  readonly period?: number;
  /** How many runs look for cycles, from the initial state and from `region`. Default 24, and 6 with delays. */
  readonly starts?: number;
}

/** A periodic orbit. */
export interface Cycle<S extends string = string> {
  /** In a forced model, a multiple of the forcing's. */
  period: number;
  /** Within the conserved totals. `null` if a multiplier other than the trivial one has size 1. */
  stable: boolean | null;
  /** Largest first. Unless the model is forced, the trivial 1 is among them. Empty with delays. */
  multipliers: Complex[];
  /** The states that are not zero throughout. */
  present: S[];
  minimum: Record<S, number>;
  maximum: Record<S, number>;
  /** One period of the orbit. */
  time: Float64Array;
  states: Record<S, Float64Array>;
}

export interface CyclesResult<S extends string = string> {
  /** `incomplete` if runs failed, or if runs kept oscillating and no cycle was found. */
  status: "ok" | "incomplete";
  /** The stable first; then those with most states present; then by period. Others may exist. */
  cycles: Cycle<S>[];
  warnings: string[];
}

/**
 * `hopf`: the cycle shrinks to a point. `period-doubling`: it merges with one of half its period.
 * `infinite-period`: it meets an equilibrium. The others are as for a branch of equilibria.
 */
export type CycleBranchEnd =
  "range" | "hopf" | "period-doubling" | "infinite-period" | "boundary" | "unbounded" | "closed" | "stalled";

/** A curve of cycles. The arrays have one entry a cycle, in order along the curve, bifurcations included. */
export interface CycleBranch<S extends string = string> {
  present: S[];
  values: Float64Array;
  periods: Float64Array;
  minimum: Record<S, Float64Array>;
  maximum: Record<S, Float64Array>;
  /** `null` at a bifurcation. */
  stable: (boolean | null)[];
  ends: [CycleBranchEnd, CycleBranchEnd];
}

export interface CyclePoint<S extends string = string> {
  /** At a `branch-point` another branch crosses, as when an absent species becomes able to invade the cycle. */
  type: "period-doubling" | "fold" | "torus" | "branch-point";
  value: number;
  /** Of the cycle that bifurcates. */
  period: number;
  minimum: Record<S, number>;
  maximum: Record<S, number>;
  /** An index into `cycleBranches`. */
  branch: number;
  /** False if the cycle is unstable on both sides. */
  changesStability: boolean;
}
