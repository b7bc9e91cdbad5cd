// An interval holds the values of one unknown at which the deviance, minimised over the others, stays under a ceiling.
// The root of the deviance's rise is nearly linear in the unknown (Bates and Watts 1988, section 6.1), so few secant
// steps find each end.
import { type Descent, type Stopping, settle } from "./descend.js";
import type { LeastSquares, Point } from "./linearise.js";
import type { Search } from "./lockstep.js";

/** One end of an interval. */
export interface End {
  readonly value: number;
  /** `open`: the data set no limit before the bound. `unrunnable`: the model fails beyond it. `unsure`: it may lie further. */
  readonly kind: "found" | "open" | "unrunnable" | "unsure";
  /** A place that fits clearly better than the optimum, which was therefore only a local one. */
  readonly better?: readonly number[];
}

export interface Ray {
  /** The unknown's index. */
  readonly index: number;
  /** The move to the end of the interval, were the model linear. */
  readonly move: readonly number[];
}

/** An error of 0.02 standard errors in the other unknowns moves an end by a ten-thousandth of its distance. */
const NEARLY: Stopping = { offset: 0.02, iterations: 50 };
/** Relative to the distance. A last secant step then gains about two digits more. */
const NEAR_ENOUGH = 2e-3;
/** In coordinates: a factor of ten thousand. A profile that is still under the ceiling there is taken to stay so. */
const FARTHEST = 9.2;
/** As a share of the estimate. */
const AS_GOOD_AS_ZERO = 1e-3;
/** Longer strides could pass over a ridge, or lose the valley's floor. */
const LONGEST_STRIDE = 1.5;
const MOST_GROWTH = 4;
const MOST_POINTS = 60;
/** As a share of the rise to the ceiling. */
const CLEARLY_BETTER = 0.01;

interface Sample extends Descent {
  readonly distance: number;
  /** 0 at the optimum, and 1 at the ceiling. */
  readonly height: number;
}

export function* profileEnd(problem: LeastSquares, optimum: Point, rise: number, { index, move }: Ray): Search<End> {
  const unknown = problem.unknowns[index];
  const [origin, sign] = [optimum.place[index], Math.sign(move[index])];
  const bound = sign < 0 ? unknown.lowest : unknown.highest;
  const room = Math.abs(bound - origin);
  // On the way to the other sign, the factors count from zero.
  const reach = room < Infinity ? room : Math.max(-sign * origin, 0) + FARTHEST;
  const coordinateAt = (distance: number): number => (distance >= room ? bound : origin + sign * distance);
  const endAt = (distance: number, kind: End["kind"]): End => ({
    value: unknown.valueAt(coordinateAt(distance)),
    kind,
  });

  /** Close to zero the other unknowns may have to grow without bound, or the model become too stiff to follow. */
  const brokenOff = (distance: number, kind: End["kind"]): End => {
    const end = endAt(distance, kind);
    const share = end.value / unknown.valueAt(origin);
    return share >= 0 && share < AS_GOOD_AS_ZERO
      ? { value: Math.min(Math.max(0, unknown.from), unknown.to), kind: "open" }
      : end;
  };

  let inner: Sample = { point: optimum, outcome: "converged", distance: 0, height: 0 };
  let outer: Sample | undefined;
  let tangent = move.map((part) => part / Math.abs(move[index]));
  let distance = Math.min(Math.abs(move[index]), LONGEST_STRIDE, reach);
  let last = inner;

  function* sampleAt(distance: number): Search<Sample> {
    const held = { ...problem, held: index };
    const { place, steps } = inner.point;
    const ahead = place.map((from, j) => problem.unknowns[j].clip(from + (distance - inner.distance) * tangent[j]));
    let descent = yield* settle(held, ahead.with(index, coordinateAt(distance)), NEARLY, steps);
    if (descent.outcome !== "converged") {
      // The tangent may have led out of the model's domain.
      const again = yield* settle(held, place.with(index, coordinateAt(distance)), NEARLY, steps);
      if (again.point.deviance <= descent.point.deviance) descent = again;
    }
    return { ...descent, distance, height: Math.sqrt(Math.max(descent.point.deviance - optimum.deviance, 0) / rise) };
  }

  for (let count = 0; count < MOST_POINTS; count++) {
    if (inner.distance >= reach) return endAt(Infinity, "open");
    const sample = yield* sampleAt(distance);
    const { place, deviance } = sample.point;
    if (deviance < optimum.deviance - CLEARLY_BETTER * rise) return { ...endAt(distance, "unsure"), better: place };
    const secant = crossing(last, sample);
    const kind = sample.outcome === "converged" ? "found" : "unsure";
    if (Math.abs(sample.height - 1) < NEAR_ENOUGH) {
      return endAt(Math.abs(secant - distance) < 0.1 * distance ? secant : distance, kind);
    }
    const isRetry = distance === outer?.distance;
    if (isRetry && sample.height > 1) return brokenOff(inner.distance, deviance === Infinity ? "unrunnable" : kind);
    if (sample.height > 1) outer = sample;
    else {
      tangent = place.map((to, j) => (to - inner.point.place[j]) / (distance - inner.distance));
      inner = sample;
      if (isRetry) outer = undefined;
    }
    last = sample;
    distance = outer ? within(inner.distance, outer.distance, secant) : Math.min(beyond(inner.distance, secant), reach);
  }
  return brokenOff(inner.distance, "unsure");
}

/** The distance at which the line through two samples meets the ceiling. */
function crossing(a: Sample, b: Sample): number {
  return b.distance + ((1 - b.height) * (b.distance - a.distance)) / (b.height - a.height);
}

function beyond(distance: number, secant: number): number {
  return Math.min(secant > distance ? secant : Infinity, MOST_GROWTH * distance, distance + LONGEST_STRIDE);
}

/** A bracket that closes on a jump may only show that its outer search went astray, so that one is tried from close by. */
function within(inner: number, outer: number, secant: number): number {
  if (outer - inner < NEAR_ENOUGH * inner) return outer;
  return secant > inner && secant < outer ? secant : (inner + outer) / 2;
}
