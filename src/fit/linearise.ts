import { type SingularDirection, singularDirections } from "../analysis/linear/singular.js";
import { dot, norm } from "../analysis/linear/vectors.js";
import type { Search } from "./lockstep.js";
import type { Noise } from "./noise.js";
import { type Unknown, valuesAt } from "./unknowns.js";

/** What a search minimises: the deviance of `observed`, which may be only the earliest of the observations. */
export interface LeastSquares {
  readonly unknowns: readonly Unknown[];
  readonly observed: readonly number[];
  readonly noise: Noise;
  /** The relative error of a prediction, which limits what differences can show. */
  readonly tolerance: number;
  /** The index of an unknown that is held where it is, as a profile needs. */
  readonly held?: number;
}

/** The derivative of the residuals by one coordinate. */
export interface Column {
  readonly slopes: number[];
  /** The likely length of the error in `slopes`. */
  readonly error: number;
  /** Whether the deviance has a corner here, and rises on both sides. */
  readonly isAtCorner: boolean;
}

export interface Vertex {
  /** The unknowns' coordinates. */
  readonly place: readonly number[];
  /** Infinite if the model could not be run, or makes an observation impossible. */
  readonly deviance: number;
}

export interface Point extends Vertex {
  readonly predicted: readonly number[];
  readonly residuals: readonly number[];
  /** The likely length of the error in `residuals`. */
  readonly error: number;
  /** Absent for an unknown that is held, or beside which no run succeeds. */
  readonly columns: readonly (Column | undefined)[];
  /** The differences, in coordinates, that suit this point. */
  readonly steps: readonly number[];
  /** Whether the differences that were taken are near enough to those. */
  readonly isWellStepped: boolean;
}

const SHORTEST_STEP = 1e-10;
/** For an unknown with little effect. Beyond 2%, curvature would show in the fourth digit of a standard error. */
const LONGEST_STEP = 0.02;
/** A step within this factor of the best one loses at most two of a derivative's seven digits. */
const STEP_LATITUDE = 10;
/** Second differences this large beside the first mean a corner; smooth curvature gives a few hundredths at most. */
const CORNER = 0.2;
/** A chord this many times as steep as its partner has crossed a jump, as when an event passes an observation. */
const JUMP = 4;
/** Keeps a corner from making its whole column count as error. */
const MOST_TRUNCATION = 1e-3;
/** A singular value counts only if it exceeds the error along its direction by this factor. */
const SIGNIFICANCE = 3;

export function firstSteps({ unknowns, tolerance }: LeastSquares): number[] {
  return unknowns.map(() => Math.min(LONGEST_STEP, Math.cbrt(tolerance)));
}

function residualsOf({ observed, noise }: LeastSquares, predicted: readonly number[]): number[] {
  return observed.map((value, i) => noise.residual(value, predicted[i]));
}

function devianceOf(residuals: readonly number[]): number {
  const sum = dot(residuals, residuals);
  return Number.isNaN(sum) ? Infinity : sum;
}

/** The deviance alone at each of some places, brought within the bounds. */
export function* trial(problem: LeastSquares, wanted: readonly (readonly number[])[]): Search<Vertex[]> {
  const places = wanted.map((place) => place.map((coordinate, j) => problem.unknowns[j].clip(coordinate)));
  const predictions = yield places.map((place) => valuesAt(problem.unknowns, place));
  return places.map((place, i) => ({ place, deviance: devianceOf(residualsOf(problem, predictions[i])) }));
}

export function lowest<Item extends Vertex>(items: readonly Item[]): Item {
  return items.reduce((best, other) => (other.deviance < best.deviance ? other : best));
}

/**
 * The residuals and their derivatives, from one batch: the point, and two neighbours along each unknown.
 * Differences are of second order, and one-sided at a bound. Their error is least when a step moves the predictions by
 * the cube root of their tolerance (Nocedal and Wright 2006, section 8.1), so each point suggests such steps to the next.
 */
export function* linearise(problem: LeastSquares, place: readonly number[], steps: readonly number[]): Search<Point> {
  const { unknowns, noise, tolerance, held } = problem;
  const values = valuesAt(unknowns, place);
  const rows = [values];
  const stencils = unknowns.map((unknown, j) => {
    if (j === held) return undefined;
    const stretch = unknown.stretchAt(values[j]);
    const h = Math.min(steps[j] * stretch, (unknown.to - unknown.from) / 4);
    const shifts = values[j] - h < unknown.from ? [h, 2 * h] : values[j] + h > unknown.to ? [-h, -2 * h] : [h, -h];
    const row = rows.push(...shifts.map((shift) => values.with(j, values[j] + shift))) - 2;
    return { row, near: shifts[0] / stretch, far: shifts[1] / stretch };
  });
  const predictions = yield rows;
  const predicted = predictions[0];
  const residuals = residualsOf(problem, predicted);
  const deviance = devianceOf(residuals);
  const size = norm(residuals.map((_, i) => noise.leverage(predicted[i])));
  const error = tolerance * size;
  const columns = stencils.map((stencil) => {
    if (!stencil || deviance === Infinity) return undefined;
    const sideAt = (row: number, offset: number): Side => ({
      offset,
      residuals: residualsOf(problem, predictions[row]),
    });
    return differentiate(residuals, sideAt(stencil.row, stencil.near), sideAt(stencil.row + 1, stencil.far), error);
  });
  const suited = columns.map((column, j) => {
    if (j === held || deviance === Infinity) return steps[j];
    // With no run on either side, try closer.
    const best = column ? (Math.cbrt(tolerance) * size) / norm(column.slopes) || LONGEST_STEP : 0;
    return Math.min(Math.max(best, steps[j] / STEP_LATITUDE ** 2, SHORTEST_STEP), LONGEST_STEP);
  });
  const isWellStepped = suited.every((step, j) => step < STEP_LATITUDE * steps[j] && steps[j] < STEP_LATITUDE * step);
  return { place, predicted, residuals, deviance, error, columns, steps: suited, isWellStepped };
}

interface Side {
  readonly offset: number;
  readonly residuals: readonly number[];
}

/** The slope of the parabola through three runs, or of the line through two if a neighbour failed or jumped. */
function differentiate(centre: readonly number[], near: Side, far: Side, error: number): Column | undefined {
  const chordTo = ({ offset, residuals }: Side): number[] => residuals.map((value, i) => (value - centre[i]) / offset);
  const both = [chordTo(near), chordTo(far)];
  const lengths = both.map((chord) => Math.sqrt(devianceOf(chord)));
  // Beside a flat side, the steeper chord is the only sign of a slope.
  const gentlest = Math.min(...lengths);
  const steepest = gentlest * Math.abs(near.offset) > SIGNIFICANCE * error ? JUMP * gentlest : Number.MAX_VALUE;
  const chords = both.filter((_, side) => lengths[side] < Infinity && lengths[side] <= steepest);
  if (chords.length === 0) return undefined;
  const [first, second = first] = chords;
  const bend = first.map((slope, i) => second[i] - slope);
  const share = near.offset / (far.offset - near.offset);
  const slopes = first.map((slope, i) => slope - share * bend[i]);
  const length = norm(slopes);
  const curvature = chords.length < 2 ? 1 : norm(bend) / length || 0;
  const risesBothWays = Math.min(devianceOf(near.residuals), devianceOf(far.residuals)) >= devianceOf(centre);
  return {
    slopes,
    error: error / Math.abs(near.offset) + length * Math.min(curvature * curvature, MOST_TRUNCATION),
    isAtCorner: chords.length === 2 && curvature > CORNER && near.offset * far.offset < 0 && risesBothWays,
  };
}

/** The singular directions of some columns, parted into those that the data feel and those lost in the columns' error. */
export function directionsOf(columns: readonly Column[]): { felt: SingularDirection[]; lost: SingularDirection[] } {
  const felt: SingularDirection[] = [];
  const lost: SingularDirection[] = [];
  for (const direction of singularDirections(columns.map(({ slopes }) => slopes))) {
    const error = norm(columns.map((column, j) => column.error * direction.right[j]));
    (direction.value > SIGNIFICANCE * error ? felt : lost).push(direction);
  }
  return { felt, lost };
}
