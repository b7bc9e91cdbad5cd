import { latinCoordinate } from "../sampling/coordinates.js";
import { type Descent, descend, type Stopping } from "./descend.js";
import { devianceOf, type LeastSquares, residualsOf } from "./linearise.js";
import { inLockstep, type Predictor, type Search } from "./lockstep.js";
import { type Unknown, valuesAt } from "./unknowns.js";

/** A start need only come near enough to its optimum to be ranked. */
const ROUGHLY: Stopping = { offset: 0.05, iterations: 60 };
/** One run is far cheaper than a search, so each drawn start is the best of this many. */
const DRAWS_PER_START = 16;
/** Draws lie this far from the guess, in coordinates: within factors of 2, 10 and 100, in turn. */
const SPREADS = [0.7, 2.3, 4.6];
/** The shares of the data that the growing start fits, one after the other, before it fits them all. */
const EARLY_SHARES = [0.25, 0.5];

/** Searches from the model's own values, from a fit to the earliest data, and from drawn values, in that order. */
export function searchFromStarts(problem: LeastSquares, predict: Predictor, starts: number, seed: number): Descent[] {
  const guess = problem.unknowns.map((unknown) => unknown.coordinateOf(unknown.guess));
  const searches = [descend(problem, guess, ROUGHLY)];
  if (starts > 1) searches.push(growing(problem, guess));
  for (let start = 2; start < starts; start++) {
    searches.push(fromBestOf(problem, draws(problem.unknowns, guess, seed, start - 2)));
  }
  return inLockstep(searches, predict);
}

/** A cycle with the wrong period drifts out of phase, which makes local optima. Over a short time it cannot. */
function* growing(problem: LeastSquares, guess: readonly number[]): Search<Descent> {
  let place = guess;
  for (const share of EARLY_SHARES) {
    const observed = problem.observed.slice(0, Math.ceil(share * problem.observed.length));
    if (observed.length < 2 * guess.length) continue;
    place = (yield* descend({ ...problem, observed }, place, ROUGHLY)).point.place;
  }
  return yield* descend(problem, place, ROUGHLY);
}

function* fromBestOf(problem: LeastSquares, places: readonly number[][]): Search<Descent> {
  const predictions = yield places.map((place) => valuesAt(problem.unknowns, place));
  const deviances = predictions.map((predicted) => devianceOf(residualsOf(problem, predicted)));
  return yield* descend(problem, places[deviances.indexOf(Math.min(...deviances))], ROUGHLY);
}

/** A Latin hypercube around the guess or, for every other start, over the whole of any range that is given. */
function draws(unknowns: readonly Unknown[], guess: readonly number[], seed: number, start: number): number[][] {
  const spread = SPREADS[start % SPREADS.length];
  const axes = unknowns.map((unknown, j) => {
    const share = latinCoordinate(seed, start * unknowns.length + j, DRAWS_PER_START);
    const { from, to } = unknown;
    if (start % 2 === 0 && to - from < Infinity)
      return (i: number) => unknown.coordinateOf(from + share(i) * (to - from));
    const [low, high] = [unknown.clip(guess[j] - spread), unknown.clip(guess[j] + spread)];
    return (i: number) => low + share(i) * (high - low);
  });
  return Array.from({ length: DRAWS_PER_START }, (_, i) => axes.map((axis) => axis(i)));
}

/** The lowest, or the first that is as low to within the accuracy of the search: ties go to the user's own guess. */
export function bestOf(descents: readonly Descent[]): Descent {
  const lowest = descents.reduce((best, other) => (other.point.deviance < best.point.deviance ? other : best));
  const { deviance, error, residuals } = lowest.point;
  const margin =
    (ROUGHLY.offset * Math.sqrt(deviance / residuals.length) + error) ** 2 + 2 * error * Math.sqrt(deviance);
  return descents.find(({ point }) => point.deviance <= deviance + margin) ?? lowest;
}
