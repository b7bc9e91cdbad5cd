import type { InfectionOptions } from "../analysis/reproduction/types.js";
import type { Overrides } from "../model/types.js";
import type { SolverOptions } from "../run/types.js";
import type { StatusCounts, ThreadOptions, Variation } from "../sweep/types.js";

export type SensitivityAnalysis = "prcc" | "sobol" | "local";

export interface SensitivityOptions<
  S extends string = string,
  P extends string = string,
  C extends string = string,
  A extends SensitivityAnalysis = SensitivityAnalysis,
> extends SolverOptions<C>,
    InfectionOptions,
    ThreadOptions {
  /** Default `prcc`. */
  readonly analysis?: A;
  /** A range or distribution for each name. `local` needs only a list of names, and defaults to every parameter. */
  readonly vary?: Readonly<Partial<Record<S | P | C | "time.end", Variation>>> | readonly (S | P | C | "time.end")[];
  /** A measure such as `final(X)`, or `objective`, which is the default. The task `reproduction` has only `R0`. */
  readonly of?: string;
  /** Default 1000 for `prcc`, and 4096 for `sobol`, which runs `samples * (names + 2)` rows. */
  readonly samples?: number;
  /** Seeds the samples, and the guesses of `starts`. Default 1. */
  readonly seed?: number;
  readonly set?: Overrides<S | P | C>;
  /** Default `solve` for a model with controls and an objective, else `simulate`. */
  readonly task?: "solve" | "simulate" | "reproduction";
}

export interface PrccIndex {
  /** The partial rank correlation coefficient, from -1 to 1. */
  prcc: number;
  /** Two-sided, against a coefficient of zero. */
  pValue: number;
}

export interface SobolIndex {
  /** The share of the variance due to this name alone. */
  first: number;
  /** The share due to it and to all its interactions. */
  total: number;
  /** 95% confidence intervals. */
  firstInterval: [number, number];
  totalInterval: [number, number];
}

export interface LocalIndex {
  /** The relative change of the output for a relative change of this name. */
  elasticity: number;
  derivative: number;
  /** The estimated absolute error of `elasticity`. */
  errorEstimate: number;
  /** The value of this name at which both are taken. */
  at: number;
}

interface Indices<Analysis extends SensitivityAnalysis, Index> {
  analysis: Analysis;
  /** `partial`: failed rows were left out. `failed`: some or all of the indices are NaN. */
  status: "ok" | "partial" | "failed";
  task: "solve" | "simulate" | "reproduction";
  of: string;
  /** By name, in the order of `vary`. */
  indices: Record<string, Index>;
  rows: number;
  /** Rows that did not succeed, or whose output is not finite. */
  failed: number;
  counts: StatusCounts;
  /** Why the status is `failed`, and what to try. */
  message?: string;
  warnings: string[];
}

export type SensitivityResult<A extends SensitivityAnalysis = SensitivityAnalysis> = Extract<
  Indices<"prcc", PrccIndex> | Indices<"sobol", SobolIndex> | Indices<"local", LocalIndex>,
  { analysis: A }
>;
