// The first small cycles of a branch: beside a Hopf point, and beside a cycle whose period doubles.

import { modeOf } from "../bifurcations/normal-form.js";
import type { Complex } from "../equilibria/types.js";
import { undelayed, weakestDirection } from "../linear/linearisation.js";
import { indices, largestAbsolute } from "../linear/vectors.js";
import { applied, monodromy } from "./floquet.js";
import type { Orbit } from "./orbit.js";
import { MOST_UNKNOWNS, Shooting, type Solution } from "./shooting.js";

/** The sizes of a first cycle, in the chart's coordinates, in the order in which they are tried. */
const AMPLITUDES = [0.01, 0.001, 0.05];
/** A large doubled orbit keeps only every other joint, unless that would leave fewer than this. */
const FEWEST_SEGMENTS = 4;

/** The cycle that the oscillation `root` of the configured field grows into about `centre`, near this setting. */
export function besideFocus(
  shooting: Shooting,
  centre: Float64Array,
  root: Complex,
  setting: number,
  reach: number,
): Solution | undefined {
  const { chart, count, oscillator } = shooting;
  const matrix = undelayed(oscillator.field.partials(centre).terms);
  const mode = modeOf([{ lag: 0, matrix }], root, root.im)?.right;
  if (!mode) return undefined;
  const coordinates = chart.coordinatesOf(centre);
  const slopes = chart.slopesAt(coordinates);
  const wave = indices(count).flatMap((k) => {
    const angle = (2 * Math.PI * k) / count;
    return chart.face.map((i, place) => (mode.re[i] * Math.cos(angle) - mode.im[i] * Math.sin(angle)) / slopes[place]);
  });
  const joints = indices(count).flatMap(() => [...coordinates]);
  return branchOff(shooting, Float64Array.of(...joints, Math.log((2 * Math.PI) / root.im), setting), wave, reach);
}

/** The cycle of twice the period beside one that has a multiplier of -1. */
export function besideDoubling(orbit: Orbit, reach: number): { shooting: Shooting; solution: Solution } | undefined {
  const { oscillator, chart, count, width, dial, period, setting } = orbit.shooting;
  const product = monodromy(orbit.segments.map(({ byStart }) => byStart));
  const nearlySingular = product.map((x, k) => x + Number(k % (width + 1) === 0));
  const first = weakestDirection({ re: nearlySingular, im: new Float64Array(product.length) })?.re;
  if (!first) return undefined;
  const directions = [first];
  for (let k = 0; k < 2 * count - 1; k++) directions.push(applied(orbit.segments[k % count].byStart, directions[k]));
  const kept = indices(2 * count).filter((k) => 2 * period <= MOST_UNKNOWNS || count <= FEWEST_SEGMENTS || k % 2 === 0);
  const shooting = new Shooting(oscillator, chart, kept.length, dial);
  const joints = kept.flatMap((k) => [...orbit.shooting.joint(orbit.point, k)]);
  const twice = Float64Array.of(...joints, orbit.point[period] + Math.LN2, orbit.point[setting]);
  const solution = branchOff(
    shooting,
    twice,
    kept.flatMap((k) => [...directions[k]]),
    reach,
  );
  return solution && { shooting, solution };
}

/** Steps from `point` along `wave`, by little enough that the setting moves less than `reach`. */
function branchOff(
  shooting: Shooting,
  point: Float64Array,
  wave: readonly number[],
  reach: number,
): Solution | undefined {
  const size = largestAbsolute(wave);
  const direction = Float64Array.of(...wave.map((x) => x / size), 0, 0);
  for (const amplitude of AMPLITUDES) {
    const found = shooting.correct(
      point.map((x, k) => x + amplitude * direction[k]),
      direction,
    );
    if (found && Math.abs(found.point[shooting.setting] - point[shooting.setting]) <= reach) return found;
  }
  return undefined;
}
