// Derivatives are taken just inside the region of infection, so that max(0, I) and the like count from the right side.

import type { Field } from "../field/field.js";
import type { Linearisation } from "../linear/linearisation.js";
import { irregular } from "../linear/vectors.js";

/** Two points beside the infection-free state, the second much the nearer, and in different directions from it. */
export type Probes = readonly [Float64Array, Float64Array];

/** The infected states at the probes, as shares of their scales: far below rounding, and their cubes above underflow. */
const SHARES = [1e-40, 1e-80];
/** Between the probes a slope that has a limit changes by less than this share, and one that tends to zero to less. */
const TOLERANCE = 1e-9;

export function probesAt(field: Field, infected: readonly number[], point: Float64Array): Probes {
  const [near, nearer] = SHARES.map((share, k) => {
    const probe = point.slice();
    for (const i of infected) probe[i] = share * (0.5 + irregular(2 * i + k)) * field.typical[i];
    return probe;
  });
  return [near, nearer];
}

/** The limit of a slope, from its values at the two probes. NaN if it has none. */
export function limitSlope(near: number, nearer: number): number {
  if (Math.abs(nearer) <= TOLERANCE * Math.abs(near)) return 0;
  return Math.abs(nearer - near) <= TOLERANCE * Math.abs(nearer) ? nearer : Number.NaN;
}

/** How the infected states act on one another while they are rare. Nothing if that is not linear. */
export function linearisedInfection(
  field: Field,
  infected: readonly number[],
  probes: Probes,
): Linearisation | undefined {
  const [near, nearer] = probes.map((probe) => field.partials(probe));
  const places = infected.flatMap((i) => infected.map((j) => i * field.size + j));
  const terms = near.terms.map(({ lag, matrix }, k) => ({
    lag,
    matrix: Float64Array.from(places, (place) => limitSlope(matrix[place], nearer.terms[k].matrix[place])),
  }));
  // A rate that jumps with the first case, as under if(I > 0, ...), keeps its size however near the probe is.
  const [far, close] = probes.map((probe) => field.rates(probe).slice());
  const jumps = infected.some((i) => Math.abs(close[i]) > 0.5 * Math.abs(far[i]) && far[i] !== 0);
  return !jumps && terms.every(({ matrix }) => matrix.every(Number.isFinite)) ? terms : undefined;
}
