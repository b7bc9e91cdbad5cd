import type { ProgressOptions } from "../../run/progress.js";
import type { Interval, SearchOptions } from "../equilibria/types.js";

export interface PersistenceOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SearchOptions<S, P, C>,
    ProgressOptions {
  /** How many starting points to run, drawn from `region`. Default 200. */
  readonly starts?: number;
  /** How long to run them. By default it follows the slowest rate, and grows while runs have not settled. */
  readonly horizon?: number;
  /** A population is extinct below this fraction of its typical size. Default 1e-6. */
  readonly threshold?: number;
  /** An expression of the states that should never increase. */
  readonly lyapunov?: string;
}

/** A point at which a population is zero and still falling. */
export interface PositivityViolation<S extends string = string> {
  name: S;
  state: Record<S, number>;
  /** The earlier values that it takes, if the equation has delays. */
  delayed: { name: S; lag: number; value: number }[];
  rate: number;
}

export interface BoundaryInvasion<S extends string = string> {
  state: Record<S, number>;
  present: S[];
  /** States that can only grow together, such as exposed and infectious hosts, share an entry. */
  rates: { invaders: S[]; growthRate: number }[];
  /** `null` if the largest rate is zero or the field is not differentiable. */
  invadable: boolean | null;
}

/** Where some of the runs ended. */
export interface Outcome<S extends string = string> {
  /**
   * `cycle` is any lasting oscillation, periodic or not. `extinction` is the loss of every state that can die out.
   * `heteroclinic` is an oscillation whose troughs deepen without limit.
   */
  kind: "equilibrium" | "cycle" | "extinction" | "unbounded" | "negative" | "undecided" | "heteroclinic";
  count: number;
  /** The share of all runs. */
  fraction: number;
  extinct: S[];
  /** Of an equilibrium, unless the runs ended at different points of a continuum. */
  state?: Record<S, number>;
  /** The values that these runs tend to, or else took in their last quarter. NaN if they overflowed. */
  range: Record<S, Interval>;
  /** One start that leads here. */
  example: Record<S, number>;
}

export interface LyapunovCheck<S extends string = string> {
  expression: string;
  /** True if a point was found at which the function increases. */
  increases: boolean;
  /** That point, and the time derivative there. */
  state?: Record<S, number>;
  rate?: number;
  /** How many points were tried. */
  samples: number;
}

/** Numerical evidence, not proof. */
export interface PersistenceResult<S extends string = string> {
  /** `incomplete` if some runs are `undecided`. */
  status: "ok" | "incomplete";
  /** Says what the findings rest on. */
  evidence: string;
  positivity: { holds: boolean; violations: PositivityViolation<S>[]; samples: number };
  /** Whether every population stays bounded and away from zero; `null` if the evidence does not tell. */
  permanent: boolean | null;
  reason: string;
  /** The extremes of every outcome's `range`. */
  bounds: Record<S, Interval>;
  invasion: BoundaryInvasion<S>[];
  /** Commonest first. */
  outcomes: Outcome<S>[];
  /** True if the outcome depends on the start: bistability, or more. */
  multistable: boolean;
  /** Each run's start, and its index into `outcomes`. */
  runs: { starts: Record<S, Float64Array>; outcome: number[] };
  lyapunov?: LyapunovCheck<S>;
  /** Where the starts lay. */
  region: Record<S, Interval>;
  /** The length of the longest run. */
  horizon: number;
  /** The size below which each population counts as extinct. */
  thresholds: Record<S, number>;
  warnings: string[];
}
