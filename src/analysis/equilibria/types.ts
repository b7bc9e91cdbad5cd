import type { Overrides } from "../../model/types.js";
import type { ProgressOptions } from "../../run/progress.js";

export interface Complex {
  re: number;
  im: number;
}

export interface Interval {
  min: number;
  max: number;
}

export interface SearchOptions<S extends string = string, P extends string = string, C extends string = string> {
  readonly set?: Overrides<S | P | C>;
  /** Keeps the search for a state within these limits. By default it spans many powers of ten. */
  readonly region?: Readonly<Partial<Record<S, Readonly<Interval>>>>;
  /** Seeds the starting points. Default 1. */
  readonly seed?: number;
}

export interface EquilibriaOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SearchOptions<S, P, C>,
    ProgressOptions {
  /** Newton starts on each face. Raise it if an equilibrium seems to be missing. */
  readonly starts?: number;
  /** With delays, how many characteristic roots to list at least. Default 6. */
  readonly roots?: number;
}

export type EquilibriumType =
  | "stable node"
  | "stable focus"
  | "unstable node"
  | "unstable focus"
  | "saddle"
  | "saddle-focus"
  | "centre"
  | "non-hyperbolic"
  | "non-differentiable"
  | "continuum"
  | "sliding";

export interface RouthHurwitzCondition {
  /** Such as `a1*a2 - a3 > 0`. `Hk` is the Hurwitz determinant of order k. */
  condition: string;
  /** Of the left-hand side. */
  value: number;
  holds: boolean;
}

/** A curve or surface of equilibria, of which `state` is one point. */
export interface Continuum<S extends string = string> {
  dimension: number;
  /** Tangents at `state`, one a dimension. */
  directions: Record<S, number>[];
  /** Whether, at `state`, disturbances off the continuum die out. This may change along it. */
  attracting: boolean | null;
}

export interface Equilibrium<S extends string = string> {
  state: Record<S, number>;
  /** The states that are not zero. */
  present: S[];
  /** Local asymptotic stability within the conserved totals; `null` if undecided, and then `reason` says why. */
  stable: boolean | null;
  reason?: string;
  type: EquilibriumType;
  /** Rightmost first. With delays, the rightmost characteristic roots. Empty where the field is not differentiable. */
  eigenvalues: Complex[];
  /** `[1, a1, ..., an]`, highest power first. With delays, of the system in which they are ignored. */
  characteristicPolynomial: number[];
  /** All hold exactly when every root of that polynomial has a negative real part. */
  routhHurwitz: RouthHurwitzCondition[];
  /** Of the type `continuum`, and of an equilibrium that moves along one as the conserved totals change. */
  continuum?: Continuum<S>;
}

/** A weighted sum of states that never changes, such as S + I + R. */
export interface ConservedTotal<S extends string = string> {
  /** Of the states that count towards it. */
  weights: Partial<Record<S, number>>;
  /** Its value in the initial state. */
  total: number;
}

/** What was searched. Equilibria may exist that the search did not find. */
export interface Search<S extends string = string> {
  /** Where the starting points lay. */
  region: Record<S, Interval>;
  /** How many faces (sets of states present) were visited. */
  faces: number;
  /** False if there were too many faces to visit each. */
  everyFace: boolean;
  /** The total number of Newton starts. */
  starts: number;
}

export interface EquilibriaResult<S extends string = string, C extends string = string> {
  /** Ordered by the number of states present. */
  equilibria: Equilibrium<S>[];
  /** Every equilibrium has these totals. Each takes one eigenvalue, which would be zero, out of the list. */
  conserved: ConservedTotal<S>[];
  /** The values at which the controls were held. */
  controls: Record<C, number>;
  /** True if a lag is above zero, so that `eigenvalues` are characteristic roots. */
  delayed: boolean;
  search: Search<S>;
  warnings: string[];
}
