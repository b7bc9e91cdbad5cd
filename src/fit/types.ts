import type { Formula, Overrides } from "../model/types.js";

/** NaN, null and undefined mark a missing observation. */
type Cell = number | null | undefined;

export interface FitOptions<Name extends string = string> {
  /** Columns, or a list of rows: `time`, and what was observed. Times may repeat, and need no order. */
  readonly data: Readonly<Record<string, ArrayLike<Cell>>> | readonly Readonly<Record<string, Cell>>[];
  /** The parameters and initial values to estimate: a list, or names with their bounds, of which either may be left out. */
  readonly vary: readonly Name[] | Readonly<Partial<Record<Name, { readonly from?: number; readonly to?: number }>>>;
  /** The expression that a column observes. By default that is the state or definition of its name. */
  readonly observe?: Readonly<Record<string, Formula>>;
  /** Default `normal`, which is least squares. */
  readonly noise?: "normal" | "lognormal" | "poisson";
  /** Changes the model. For a name in `vary`, this is the first guess. */
  readonly set?: Overrides<Name>;
  /** How many first guesses to search from. 1 is the model's own values alone. Default: 4, or 24 if those disagree. */
  readonly starts?: number;
  /** Seeds the first guesses. Default 1. */
  readonly seed?: number;
  /** Of the intervals. Default 0.95. */
  readonly level?: number;
  /** Default `auto`. A fit cannot use `rk4`. */
  readonly integrator?: "auto" | "adaptive" | "stiff";
  /** Target of the fitted run's `errorEstimate`. Default 1e-6. */
  readonly accuracy?: number;
}

/** Its numbers are NaN unless the fit converged. */
export interface Estimate {
  value: number;
  /** Infinite where other values give the very same predictions. */
  standardError: number;
  /** By profile likelihood. An end that the data do not set is at the bound, or infinite. */
  interval: [number, number];
  /** Whether the data set both ends of the interval. */
  determined: boolean;
  /** The bound on which the estimate sits, if any. */
  atBound?: "lower" | "upper";
}

/** One column of the data, in order of time and without its missing cells. */
export interface FittedSeries {
  time: Float64Array;
  observed: Float64Array;
  fitted: Float64Array;
  /** Observed less fitted: of the logarithms for `lognormal`, and as deviance residuals for `poisson`. */
  residuals: Float64Array;
  /** The fitted model at enough times to draw it. */
  curve: { time: Float64Array; values: Float64Array };
}

export interface FitResult {
  status: "converged" | "not-converged";
  /** Why there is no fit, and what to try. */
  message?: string;
  estimates: Record<string, Estimate>;
  correlations: Record<string, Record<string, number>>;
  /** Of the logarithms, for `lognormal`. */
  sumOfSquares: number;
  logLikelihood: number;
  /** Akaike's criterion. Of two models fitted to the same data, the lower is the better. */
  aic: number;
  /** The standard deviation of the residuals. For `poisson` it should be near 1. */
  sigma: number;
  noise: NonNullable<FitOptions["noise"]>;
  level: number;
  /** How many cells were fitted. */
  observations: number;
  series: Record<string, FittedSeries>;
  /** The estimated relative error of integration in the fitted run. */
  errorEstimate: number;
  /** How many times the model was run. */
  runs: number;
  warnings: string[];
}
