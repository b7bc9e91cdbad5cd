import type { InfectionOptions } from "../analysis/reproduction/types.js";
import type { Overrides } from "../model/types.js";
import type { SolverOptions, Trajectory } from "../run/types.js";

/** `count` evenly spaced values, both ends included. Without `count`, a range to draw `samples` from. */
export interface Range {
  readonly from: number;
  readonly to: number;
  readonly count?: number;
  /** `log` spaces or draws the values evenly in their logarithm. Default `linear`. */
  readonly scale?: "linear" | "log";
}

/** `min` and `max` cut off the tails, to keep a rate positive for example. */
export interface Normal {
  readonly distribution: "normal";
  readonly mean: number;
  readonly sd: number;
  readonly min?: number;
  readonly max?: number;
}

export interface Triangular {
  readonly distribution: "triangular";
  readonly from: number;
  readonly mode: number;
  readonly to: number;
}

/** The values that one name takes: a list, a range or a distribution. */
export type Variation = readonly number[] | Float64Array | Range | Normal | Triangular;

/** Parameter sets, by column or by row. Text under `label` is copied to the result. */
export type ParameterTable<Name extends string = string> =
  | (Readonly<Partial<Record<Name | "time.end", ArrayLike<number>>>> | { readonly label: readonly string[] })
  | readonly (Overrides<Name> | { readonly label: string })[];

export type SweepTask = "solve" | "simulate" | "equilibria" | "reproduction";

/** `invalid` marks a row whose values make no problem, such as a negative lag. */
export type RowStatus = "ok" | "converged" | "not-converged" | "diverged" | "infeasible" | "invalid";

/** How many rows ended with each status. Statuses that no row has are left out. */
export type StatusCounts = Partial<Record<RowStatus, number>>;

export interface Progress {
  /** Rows finished, those kept by `resume` included. */
  done: number;
  total: number;
  rowsPerSecond: number;
  secondsLeft: number;
  /** How many threads are computing. */
  threads: number;
}

export interface ThreadOptions {
  /** 1, without a `signal`, computes on the calling thread. Default: as many as there are cores and as the work repays. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface SweepOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SolverOptions<C>,
    InfectionOptions,
    ThreadOptions {
  /** Lists and counted ranges are crossed, the last changing fastest. The rest are drawn together, `samples` times. */
  readonly vary?: Readonly<Partial<Record<S | P | C | "time.end", Variation>>>;
  /** Each of its rows is crossed with `vary`. */
  readonly table?: ParameterTable<S | P | C>;
  readonly samples?: number;
  /** Default `latin-hypercube`. */
  readonly sampling?: "latin-hypercube" | "random";
  /** Seeds the samples, and the guesses of `starts`. Default 1. */
  readonly seed?: number;
  readonly set?: Overrides<S | P | C>;
  /** Default `solve` for a model with controls and an objective, else `simulate`. */
  readonly task?: SweepTask;
  /** Further columns by name, such as `{ low: "minimum(X)" }`. */
  readonly measure?: Readonly<Record<string, string>>;
  readonly keepTrajectories?: boolean;
  /** `"I/N"`: only the I-th of N consecutive parts of the rows, counted from 0. */
  readonly shard?: string;
}

/** Every column is a `Float64Array` but `status` and, when a table has labels, `label`. */
export type SweepColumns = Record<string, Float64Array> & {
  index: Float64Array;
  status: RowStatus[];
  label?: string[];
};

/** Consecutive rows of a sweep. */
export interface SweepChunk<S extends string = string, C extends string = string> {
  rows: number;
  counts: StatusCounts;
  /** `index`, the varied names, `status`, `objective`, `iterations`, `final.X`, the measures, then diagnostics. */
  columns: SweepColumns;
  /** One a row, with `keepTrajectories`. */
  trajectories?: Trajectory<S, C>[];
}

/** A name that differs from row to row. */
export interface VariedName {
  name: string;
  /** Its key in `columns`: the name, or `vary.NAME` where that is taken. */
  column: string;
  /** How many values it takes, when it is an axis of a grid. */
  count?: number;
  scale: "linear" | "log";
}

export interface SweepSummary {
  task: SweepTask;
  /** In the order of their columns. */
  varied: VariedName[];
  /** The names of the measures' columns. */
  measures: string[];
  rows: number;
  counts: StatusCounts;
  warnings: string[];
}

export interface SweepResult<S extends string = string, C extends string = string>
  extends SweepSummary,
    SweepChunk<S, C> {}
