import { indices, norm } from "../analysis/linear/vectors.js";
import { type Column, directionsOf, type LeastSquares, linearise, type Point } from "./linearise.js";
import type { Search } from "./lockstep.js";

export interface Information {
  /** The pseudo-inverse of Fisher's information in the coordinates, for residuals of unit variance. */
  readonly inverse: readonly (readonly number[])[];
  /** How many combinations of the unknowns the data feel. */
  readonly rank: number;
  /** Sets of unknowns, by index, that can change together without changing any prediction. */
  readonly confounded: readonly (readonly number[])[];
}

/** An unknown belongs to a lost direction if it has this share of it. Errors alone give it far less. */
const LEAST_SHARE = 0.01;

/** Differentiates the stabilised predictions, which gives the expected information for every kind of noise. */
export function* informationAt(problem: LeastSquares, { place, steps }: Point): Search<Information> {
  const noise = { ...problem.noise, residual: (_: number, predicted: number) => problem.noise.stabilised(predicted) };
  const point = yield* linearise({ ...problem, noise }, place, steps);
  const absent: Column = { slopes: point.residuals.map(() => 0), error: 1, isAtCorner: false };
  const columns = point.columns.map((column) => column ?? absent);
  // Each column is measured by its own error, so that which directions are lost does not depend on the coordinates.
  const units = columns.map(({ error }) => error || 1);
  const scaled = columns.map((column, j) => ({
    ...column,
    slopes: column.slopes.map((slope) => slope / units[j]),
    error: 1,
  }));
  const { felt, lost } = directionsOf(scaled);
  const all = indices(place.length);
  const inverse = all.map((i) =>
    all.map(
      (j) => felt.reduce((sum, { value, right }) => sum + (right[i] * right[j]) / value ** 2, 0) / units[i] / units[j],
    ),
  );
  const projector = all.map((i) => all.map((j) => lost.reduce((sum, { right }) => sum + right[i] * right[j], 0)));
  const isLost = (i: number): boolean => norm(projector[i]) > LEAST_SHARE;
  const isLinked = (i: number, j: number): boolean => Math.abs(projector[i][j]) > LEAST_SHARE ** 2;
  return { inverse, rank: felt.length, confounded: components(all.filter(isLost), isLinked) };
}

function components(members: readonly number[], isLinked: (i: number, j: number) => boolean): number[][] {
  let groups: number[][] = [];
  for (const member of members) {
    const joined = groups.filter((group) => group.some((other) => isLinked(member, other)));
    groups = [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), member]];
  }
  return groups;
}
