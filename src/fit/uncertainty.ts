import { indices } from "../analysis/linear/vectors.js";
import { normalQuantile } from "../sampling/portable-math.js";
import { informationAt } from "./covariance.js";
import type { LeastSquares, Point } from "./linearise.js";
import { inLockstep, type Predictor } from "./lockstep.js";
import { type End, profileEnd, type Ray } from "./profile.js";
import { studentLimit } from "./student.js";

/** What the data say about the unknowns around an optimum. Lists have one entry an unknown. */
export interface Uncertainty {
  readonly standardErrors: readonly number[];
  readonly correlations: readonly (readonly number[])[];
  readonly ends: readonly (readonly [End, End])[];
  readonly confounded: readonly (readonly number[])[];
  /** The residuals' degrees of freedom. */
  readonly degrees: number;
  /** How far the deviance may rise within an interval. */
  readonly rise: number;
}

/** The spread is taken as at least this many errors of integration, so that exact data still give intervals. */
export const LEAST_SPREAD = 1000;
/** Of the profile of an unknown that has no standard error to go by: a tenth of its value. */
const FIRST_MOVE = 0.1;

export function assess(problem: LeastSquares, optimum: Point, level: number, predict: Predictor): Uncertainty {
  const { unknowns, observed, noise } = problem;
  const [{ inverse, rank, confounded }] = inLockstep([informationAt(problem, optimum)], predict);
  const degrees = observed.length - rank;
  const variance = noise.hasFreeSpread ? optimum.deviance / degrees : 1;
  // With an estimated spread, Student's limit keeps the stated rate for short series too; chi-squared would not.
  const limit = noise.hasFreeSpread ? studentLimit(level, degrees) : normalQuantile((1 + level) / 2);
  const rise = limit ** 2 * Math.max(variance, (LEAST_SPREAD * optimum.error) ** 2, Number.MIN_VALUE);

  const all = indices(unknowns.length);
  const isFelt = all.map((j) => !confounded.flat().includes(j));
  const rayOf = (index: number, sign: number): Ray => {
    const length = sign * Math.sqrt(rise / inverse[index][index]);
    return {
      index,
      move: all.map((j) => (isFelt[index] ? length * inverse[index][j] : j === index ? sign * FIRST_MOVE : 0)),
    };
  };
  const searches = all.flatMap((j) => [-1, 1].map((sign) => profileEnd(problem, optimum, rise, rayOf(j, sign))));
  const ends = inLockstep(searches, predict);
  return {
    standardErrors: unknowns.map((unknown, j) =>
      isFelt[j] ? unknown.stretchAt(unknown.valueAt(optimum.place[j])) * Math.sqrt(variance * inverse[j][j]) : Infinity,
    ),
    correlations: all.map((i) =>
      all.map((j) => (isFelt[i] && isFelt[j] ? inverse[i][j] / Math.sqrt(inverse[i][i] * inverse[j][j]) : Number.NaN)),
    ),
    ends: all.map((j) => [ends[2 * j], ends[2 * j + 1]]),
    confounded,
    degrees,
    rise,
  };
}
