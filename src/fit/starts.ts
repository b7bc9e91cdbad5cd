import { indices } from "../analysis/linear/vectors.js";
import { latinCoordinate, randomCoordinate } from "../sampling/coordinates.js";
import { type Descent, descend, type Stopping } from "./descend.js";
import { evolve, POPULATION } from "./evolution.js";
import { type LeastSquares, lowest, trial, type Vertex } from "./linearise.js";
import { inLockstep, type Predictor, type Search } from "./lockstep.js";
import { type Unknown, valuesAt } from "./unknowns.js";

/** A start need only come near enough to its optimum to be ranked. */
const ROUGHLY: Stopping = { offset: 0.05, iterations: 60 };
/** Early data seldom determine everything, and a long search would drift far along what they leave open. */
const EARLY: Stopping = { offset: 1, iterations: 10 };
/** In coordinates, so 2%. */
const SAME_PLACE = 0.02;
/** One run is far cheaper than a search, so each drawn start is the best of this many. */
const DRAWS_PER_START = 16;
/** Draws lie this far from the guess, in coordinates: within factors of 2 to 100, by turns. */
const SPREADS = [0.7, 4.6, 2.3, 1.1];
/** The shares of the data that a growing start fits, one after the other, before it fits them all. */
const EARLY_SHARES = [0.125, 0.25, 0.5];
/** By default the first few starts are enough if they all end at one optimum. Otherwise there are more to be found. */
const DEFAULT_STARTS = { first: 4, most: 24 };
/** A trade is followed up if its deviance is within this factor: residuals some five times as large. */
const PROMISING = 25;
/** Which starts come from a population. One costs about as much as twenty others, so none is among the first few. */
const EVOLVING = { first: 4, every: 12 };

/** The first start is the model's own values. Every second start grows, the first of them from those values too. */
export function searchFromStarts(
  problem: LeastSquares,
  predict: Predictor,
  starts: number | undefined,
  seed: number,
): Descent[] {
  const guess = problem.unknowns.map((unknown) => unknown.coordinateOf(unknown.guess));
  const search = (start: number): Search<Descent> => {
    if (start % EVOLVING.every === EVOLVING.first)
      return evolved(problem, draws(problem.unknowns, guess, seed, start, POPULATION), seed + start);
    const places = start < 2 ? [guess] : draws(problem.unknowns, guess, seed, start, DRAWS_PER_START);
    return fromBestOf(start % 2 === 1 ? [...earlyParts(problem), problem] : [problem], places);
  };
  const found = inLockstep(indices(starts ?? DEFAULT_STARTS.first).map(search), predict);
  if (starts === undefined && !agree(found))
    found.push(...inLockstep(indices(DEFAULT_STARTS.most).slice(found.length).map(search), predict));
  return starts === 1 ? found : [...found, ...inLockstep([traded(problem, bestOf(found).point)], predict)[0]];
}

/** Rates in a chain can often trade places and fit as well. Searches from the best such trade, if it fits at all. */
function* traded(problem: LeastSquares, { place, deviance }: Vertex): Search<Descent[]> {
  const { unknowns } = problem;
  const values = valuesAt(unknowns, place);
  const trades = values.flatMap((own, i) =>
    indices(i).map((j) => place.with(i, unknowns[i].coordinateOf(values[j])).with(j, unknowns[j].coordinateOf(own))),
  );
  const best = trades.length > 0 ? lowest(yield* trial(problem, trades)) : undefined;
  return best && best.deviance < PROMISING * deviance ? [yield* descend(problem, best.place, ROUGHLY)] : [];
}

/** A cycle with the wrong period drifts out of phase, which makes local optima. Over a short time it cannot. */
function earlyParts(problem: LeastSquares): LeastSquares[] {
  return EARLY_SHARES.map((share) => problem.observed.slice(0, Math.ceil(share * problem.observed.length)))
    .filter(({ length }) => length >= 2 * problem.unknowns.length)
    .map((observed) => ({ ...problem, observed }));
}

/** Takes the place that best fits the first stage, and then fits one stage after another. */
function* fromBestOf(stages: readonly LeastSquares[], places: readonly (readonly number[])[]): Search<Descent> {
  let place = places.length > 1 ? lowest(yield* trial(stages[0], places)).place : places[0];
  for (const stage of stages.slice(0, -1)) place = (yield* descend(stage, place, EARLY)).point.place;
  return yield* descend(stages[stages.length - 1], place, ROUGHLY);
}

function* evolved(problem: LeastSquares, founders: readonly (readonly number[])[], seed: number): Search<Descent> {
  const { place } = yield* evolve(problem, founders, randomCoordinate(seed, 0));
  return yield* descend(problem, place, ROUGHLY);
}

function agree(descents: readonly Descent[]): boolean {
  const { place } = descents[0].point;
  return descents.every(
    ({ point, outcome }) =>
      outcome === "converged" && point.place.every((own, j) => Math.abs(own - place[j]) < SAME_PLACE),
  );
}

/** A Latin hypercube around the guess or, for every second start, over the whole of any range that is given. */
function draws(
  unknowns: readonly Unknown[],
  guess: readonly number[],
  seed: number,
  start: number,
  count: number,
): number[][] {
  const spread = SPREADS[start % SPREADS.length];
  const axes = unknowns.map((unknown, j) => {
    const share = latinCoordinate(seed, start * unknowns.length + j, count);
    const { from, to } = unknown;
    if (start % 2 === 0 && to - from < Infinity)
      return (i: number) => unknown.coordinateOf(from + share(i) * (to - from));
    const [low, high] = [unknown.clip(guess[j] - spread), unknown.clip(guess[j] + spread)];
    return (i: number) => low + share(i) * (high - low);
  });
  return Array.from({ length: count }, (_, i) => axes.map((axis) => axis(i)));
}

/** The lowest, or the first that is as low to within the accuracy of the search: ties go to the user's own guess. */
export function bestOf(descents: readonly Descent[]): Descent {
  const { deviance, error, residuals } = lowest(descents.map(({ point }) => point));
  const margin =
    (ROUGHLY.offset * Math.sqrt(deviance / residuals.length) + error) ** 2 + 2 * error * Math.sqrt(deviance);
  return descents.find(({ point }) => point.deviance <= deviance + margin) ?? descents[0];
}
