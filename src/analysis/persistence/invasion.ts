import type { Root } from "../equilibria/roots.js";
import { presentAt } from "../equilibria/stability.js";
import type { Field } from "../field/field.js";
import { linearise } from "../field/linearise.js";
import { irreducibleBlocks } from "../linear/eigenvalues.js";
import { coupling } from "../linear/linearisation.js";
import { blockSpectrum } from "../linear/spectrum.js";
import { indices, named } from "../linear/vectors.js";
import type { BoundaryInvasion } from "./types.js";

/** How fast each absent population grows while it is rare. Nothing if none is absent. */
export function invasionAt(field: Field, { point, face, uncertainty }: Root): BoundaryInvasion | undefined {
  const absent = indices(field.size).filter((i) => !field.signed[i] && !face.includes(i));
  if (absent.length === 0) return undefined;
  const place = { state: named(field.names, point), present: presentAt(field, point) };
  const linear = linearise(field, point, uncertainty);
  if (!linear) return { ...place, rates: [], invadable: null };
  const rates = irreducibleBlocks(coupling(linear.terms), absent).map((block) => ({
    invaders: block.map((i) => field.names[i]),
    growthRate: blockSpectrum(linear, block, "growth").roots[0]?.re ?? Number.NaN,
  }));
  const fastest = Math.max(...rates.map(({ growthRate }) => growthRate));
  return { ...place, rates, invadable: fastest > 0 || (fastest < 0 ? false : null) };
}
