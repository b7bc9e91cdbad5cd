// Runs never reach an unstable cycle, so those are found by a homotopy. At each joint the distance from a centre is
// multiplied by a factor. For some factor the orbit is known, and it is followed from there to the factor 1.

import type { Complex } from "../equilibria/types.js";
import { indices } from "../linear/vectors.js";
import { Chart } from "./chart.js";
import { follow } from "./continuation.js";
import type { Oscillator } from "./oscillator.js";
import { besideFocus } from "./seeds.js";
import { type Dial, Shooting, type Solution, segmentsFor } from "./shooting.js";

export interface Guess {
  readonly chart: Chart;
  readonly count: number;
  /** As `Solution.point`. */
  readonly point: Float64Array;
}

const MOST_STEPS = 60;
const STRIDE = 0.05;
/** Over a whole period, the factor may go this many e-foldings beyond its start and beyond 1. */
const OVERSHOOT = 2;
/** A branch whose period grows by this factor is closing on a saddle. */
const LONGEST_PERIOD = 20;

/** Guesses for the cycles around a focus. They grow from the factor that would make its oscillation `root` neutral. */
export function aroundFocus(
  oscillator: Oscillator,
  value: number | undefined,
  centre: Float64Array,
  root: Complex,
): Guess[] {
  const chart = Chart.around(oscillator, centre);
  const count = segmentsFor(chart, 1);
  const neutral = Math.exp((-2 * Math.PI * root.re) / root.im / count);
  const margin = Math.exp(OVERSHOOT / count);
  const bounds = [Math.min(1, neutral) / margin, Math.max(1, neutral) * margin] as const;
  const shooting = new Shooting(oscillator, chart, count, towards(chart.coordinatesOf(centre), bounds, value));
  const seed = besideFocus(shooting, centre, root, neutral, STRIDE);
  if (!seed) return [];
  // A cycle may be smaller than the seed. Its amplitude then goes with the root of the distance from the neutral factor.
  const share = Math.sqrt((1 - neutral) / (seed.point[shooting.setting] - neutral));
  const middle = chart.coordinatesOf(centre);
  const small = seed.point.map((x, k) =>
    k < shooting.period ? middle[k % middle.length] * (1 - share) + x * share : x,
  );
  return [...(share < 1 ? [{ chart, count, point: small }] : []), ...guessesAlong(shooting, seed)];
}

/** Guesses for a forced cycle. With the factor 0 every joint is at `centre`. */
export function fromRest(
  oscillator: Oscillator,
  value: number | undefined,
  centre: Float64Array,
  period: number,
): Guess[] {
  const chart = Chart.around(oscillator, centre);
  const count = segmentsFor(chart, 1);
  const coordinates = chart.coordinatesOf(centre);
  const shooting = new Shooting(oscillator, chart, count, towards(coordinates, [0, 1], value));
  const seed = shooting.atSetting(
    Float64Array.of(...indices(count).flatMap(() => [...coordinates]), Math.log(period), 0),
  );
  return seed ? guessesAlong(shooting, seed) : [];
}

function towards(centre: Float64Array, bounds: Dial["bounds"], value: number | undefined): Dial {
  return { bounds, value: () => value, pull: (end, factor) => end.map((x, i) => centre[i] + factor * (x - centre[i])) };
}

/** Where the factor passes 1, and either side of where it turns back, since two cycles may lie within one step. */
function guessesAlong(shooting: Shooting, seed: Solution): Guess[] {
  const { chart, count, setting, period } = shooting;
  const points: Float64Array[] = [];
  let [last, steps] = [seed, 0];
  for (const next of follow(shooting, seed, { stride: STRIDE, measure: (solution) => solution })) {
    const [before, after] = [last, next].map(({ point }) => point[setting] - 1);
    const turnsBack = last.tangent[setting] * before < 0 && next.tangent[setting] * after > 0;
    const from = last.point;
    if (before * after <= 0)
      points.push(next.point.map((x, k) => from[k] + ((x - from[k]) * before) / (before - after)));
    else if (turnsBack) points.push(from, next.point);
    if (++steps === MOST_STEPS || next.point[period] - seed.point[period] > Math.log(LONGEST_PERIOD)) break;
    last = next;
  }
  return points.map((point) => ({ chart, count, point }));
}
