// Levenberg-Marquardt as a trust-region method (Moré 1978), on a singular value decomposition, so that directions which
// the data do not feel are left alone. Bounds are handled by an active set.
import type { SingularDirection } from "../analysis/linear/singular.js";
import { dot, norm } from "../analysis/linear/vectors.js";
import { type Column, directionsOf, firstSteps, type LeastSquares, linearise, type Point } from "./linearise.js";
import type { Search } from "./lockstep.js";
import { searchBySimplex } from "./simplex.js";

export interface Descent {
  readonly point: Point;
  /** `stalled`: no step lowers the deviance, although its slope says that one should. */
  readonly outcome: "converged" | "stalled" | "out-of-iterations" | "cannot-run";
  /** It converged against a jump in the predictions, or the edge of the values for which the model runs. */
  readonly isAtEdge?: boolean;
}

export interface Stopping {
  /** The distance left to the optimum, in standard errors: Bates and Watts's (1981) relative offset. */
  readonly offset: number;
  readonly iterations: number;
}

/** In coordinates, so a factor of e at first and of 20 at most. */
const FIRST_RADIUS = 1;
const LARGEST_RADIUS = 3;
const SMALLEST_RADIUS = 1e-9;
/** Where errors of integration hide any further gain, this offset will do. */
const ACCEPTABLE_OFFSET = 0.01;
/** The usual limits on the ratio of actual to predicted gain (Nocedal and Wright 2006, algorithm 4.1). */
const POOR_GAIN = 0.25;
const GOOD_GAIN = 0.75;
/** Steps whose gain is too small to measure are taken on trust, but only this many. */
const MOST_UNMEASURED_STEPS = 6;
/** A simplex can collapse short of the optimum, so it is rebuilt until it gains nothing, but only this often. */
const MOST_SIMPLEXES = 5;

/** `descend`, and where that stalls a simplex, which either leads on or shows that nothing near is better. */
export function* settle(
  problem: LeastSquares,
  start: readonly number[],
  stopping: Stopping,
  steps?: readonly number[],
): Search<Descent> {
  let descent = yield* descend(problem, start, stopping, steps);
  for (let count = 0; descent.outcome === "stalled" && count < MOST_SIMPLEXES; count++) {
    const { point } = descent;
    const negligible = (ACCEPTABLE_OFFSET * point.deviance) / problem.observed.length;
    const best = yield* searchBySimplex(problem, point, ACCEPTABLE_OFFSET * negligible);
    descent = yield* descend(problem, best.place, stopping, point.steps);
    if (descent.outcome === "stalled" && descent.point.deviance > point.deviance - negligible) {
      return { ...descent, outcome: "converged", isAtEdge: true };
    }
  }
  return descent;
}

export function* descend(
  problem: LeastSquares,
  start: readonly number[],
  stopping: Stopping,
  steps: readonly number[] = firstSteps(problem),
): Search<Descent> {
  let point = yield* linearise(problem, start, steps);
  let radius = FIRST_RADIUS;
  let unmeasured = 0;
  for (let iteration = 0; iteration < stopping.iterations; iteration++) {
    if (point.deviance === Infinity) return { point, outcome: "cannot-run" };
    if (!point.isWellStepped) {
      point = yield* linearise(problem, point.place, point.steps);
      continue;
    }
    const model = localModel(point, freeUnknowns(problem, point));
    if (isWithin(stopping.offset, problem, point, model)) return { point, outcome: "converged" };
    if (radius < SMALLEST_RADIUS || unmeasured > MOST_UNMEASURED_STEPS) {
      return { point, outcome: isWithin(ACCEPTABLE_OFFSET, problem, point, model) ? "converged" : "stalled" };
    }
    const { place, length, isCut } = boundedStep(problem, point, model, radius);
    const trial = yield* linearise(problem, place, point.steps);
    const [gain, expected] = [point.deviance - trial.deviance, expectedGain(point, place)];
    const blur = 2 * point.error * Math.sqrt(point.deviance);
    const isUnmeasured = expected < blur && gain > -blur;
    if (!isUnmeasured) radius = nextRadius(radius, length, gain / expected);
    else if (!isCut) unmeasured++;
    if (gain > 0 || isUnmeasured) point = trial;
  }
  return { point, outcome: "out-of-iterations" };
}

function nextRadius(radius: number, length: number, gainRatio: number): number {
  if (!(gainRatio > POOR_GAIN)) return length / 4;
  return gainRatio > GOOD_GAIN ? Math.min(Math.max(radius, 2 * length), LARGEST_RADIUS) : radius;
}

function pushesOut({ unknowns }: LeastSquares, { place }: Point, j: number, move: number): boolean {
  return move < 0 ? place[j] <= unknowns[j].lowest : move > 0 && place[j] >= unknowns[j].highest;
}

/** The indices of those that are neither held, at a corner, nor pressed against a bound. */
function freeUnknowns(problem: LeastSquares, point: Point): number[] {
  return [...point.columns.keys()].filter((j) => {
    const column = point.columns[j];
    return column && !column.isAtCorner && !pushesOut(problem, point, j, -dot(column.slopes, point.residuals));
  });
}

/** The Gauss-Newton model in the `free` unknowns. `descents` is half the fall of the deviance along each direction. */
interface LocalModel {
  readonly free: readonly number[];
  readonly directions: readonly SingularDirection[];
  readonly descents: readonly number[];
}

function localModel({ columns, residuals }: Point, free: readonly number[]): LocalModel {
  const directions = directionsOf(free.map((j) => columns[j] as Column)).felt;
  return { free, directions, descents: directions.map(({ image }) => -dot(image, residuals)) };
}

function isWithin(offset: number, { observed }: LeastSquares, point: Point, model: LocalModel): boolean {
  const removable = norm(model.directions.map(({ value }, k) => model.descents[k] / value));
  return removable <= offset * Math.sqrt(point.deviance / observed.length) + point.error;
}

/** The best step within `radius`. The damping comes from Newton's method on the reciprocal of the length (Hebden). */
function dampedStep({ free, directions, descents }: LocalModel, radius: number): number[] {
  for (let damping = 0; ; ) {
    const curvatures = directions.map(({ value }) => value * value + damping);
    const amounts = descents.map((descent, k) => descent / curvatures[k]);
    const length = norm(amounts);
    if (!(length > 1.1 * radius)) {
      return free.map((_, i) => directions.reduce((sum, { right }, k) => sum + amounts[k] * right[i], 0));
    }
    damping +=
      (length / radius - 1) / amounts.reduce((sum, amount, k) => sum + (amount / length) ** 2 / curvatures[k], 0);
  }
}

/** Holds any unknown that the step would push out through its bound, and stops at the first bound on the way. */
function boundedStep(
  problem: LeastSquares,
  point: Point,
  model: LocalModel,
  radius: number,
): { place: number[]; length: number; isCut: boolean } {
  const { free } = model;
  const step = dampedStep(model, radius);
  const blocked = free.findIndex((j, i) => pushesOut(problem, point, j, step[i]));
  if (blocked >= 0) return boundedStep(problem, point, localModel(point, free.toSpliced(blocked, 1)), radius);
  const bounds = free.map((j, i) => problem.unknowns[j][step[i] < 0 ? "lowest" : "highest"]);
  const shares = free.map((j, i) => (step[i] === 0 ? Infinity : (bounds[i] - point.place[j]) / step[i]));
  const share = Math.min(1, ...shares);
  const place = [...point.place];
  for (const [i, j] of free.entries()) place[j] = shares[i] <= share ? bounds[i] : place[j] + share * step[i];
  return { place, length: share * norm(step), isCut: share < 1 };
}

function expectedGain({ place: from, columns, residuals }: Point, place: readonly number[]): number {
  let gain = 0;
  for (let i = 0; i < residuals.length; i++) {
    let change = 0;
    for (let j = 0; j < columns.length; j++) change += (columns[j]?.slopes[i] ?? 0) * (place[j] - from[j]);
    gain -= change * (2 * residuals[i] + change);
  }
  return gain;
}
