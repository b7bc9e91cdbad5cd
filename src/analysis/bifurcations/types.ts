import type { ProgressOptions } from "../../run/progress.js";
import type { CycleBranch, CyclePoint } from "../cycles/types.js";
import type { SearchOptions } from "../equilibria/types.js";

export interface BifurcationsOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SearchOptions<S, P, C>,
    ProgressOptions {
  /** One parameter (a lag is one) or control, with its range. */
  readonly vary: Readonly<Partial<Record<P | C, { readonly from: number; readonly to: number }>>>;
  /** Follow at most this many branches, the most stable first. Default 100, and fewer above 10 states. */
  readonly maxBranches?: number;
  /** Follow the cycles too. */
  readonly cycles?: boolean;
  /** With `cycles`, for a model that depends on time: the period with which it repeats. It has no equilibria to follow. */
  readonly period?: number;
}

/** `boundary`: a state reached zero. `closed`: the branch is a loop. `stalled`: it could not be followed further. */
export type BranchEnd = "range" | "region" | "boundary" | "unbounded" | "closed" | "stalled";

/** A curve of equilibria. The arrays have one entry a point, in order along the curve, bifurcations included. */
export interface Branch<S extends string = string> {
  present: S[];
  /** Of the varied name. They turn back at a fold. */
  values: Float64Array;
  states: Record<S, Float64Array>;
  /** `null` where linearisation cannot decide, as at a bifurcation. */
  stable: (boolean | null)[];
  /** The largest real part of any eigenvalue; NaN where the field is not differentiable. */
  growthRate: Float64Array;
  /** Why the branch stops at its first and last point. */
  ends: [BranchEnd, BranchEnd];
}

export interface BifurcationPoint<S extends string = string> {
  type: "hopf" | "fold" | "transcritical" | "pitchfork";
  value: number;
  state: Record<S, number>;
  /** An index into `branches`. */
  branch: number;
  /** False if the equilibrium is unstable on both sides. */
  changesStability: boolean;
  /** Of a Hopf point, in radians per unit time; otherwise `null`. */
  frequency: number | null;
  /** Of a Hopf point: the derivative of the crossing pair's real part by the varied name, along the branch. */
  crossingSpeed?: number;
  /** Of a Hopf point: the first Lyapunov coefficient, for an eigenvector of length 1. */
  lyapunovCoefficient?: number;
  /** Of a Hopf point: true if that coefficient is negative, `null` if it is zero to rounding. */
  supercritical?: boolean | null;
  /** Of a transcritical point on the boundary: the absent states whose growth rate changes sign. */
  invaders?: S[];
}

/** The smallest lag in the range at which a pair of roots crosses the imaginary axis on one branch. */
export interface CriticalDelay<S extends string = string> {
  branch: number;
  /** At the critical delay, or else at the start of the branch. */
  state: Record<S, number>;
  /** `null` if there is none in the range. */
  value: number | null;
  frequency: number | null;
}

export interface BifurcationsResult<S extends string = string> {
  /** `incomplete` if a branch that was found could not be followed to its end; `warnings` say which. */
  status: "ok" | "incomplete";
  /** The varied name. */
  parameter: string;
  range: { from: number; to: number };
  branches: Branch<S>[];
  /** Ordered by `value`. */
  points: BifurcationPoint<S>[];
  /** One for each branch, if the varied name changes a lag. */
  criticalDelays?: CriticalDelay<S>[];
  /** With the option `cycles`. */
  cycleBranches?: CycleBranch<S>[];
  /** With the option `cycles`. Ordered by `value`. */
  cyclePoints?: CyclePoint<S>[];
  warnings: string[];
}
