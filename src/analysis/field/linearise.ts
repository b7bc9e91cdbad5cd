import { inUnits } from "../linear/eigenvalues.js";
import { coupling, type Linearisation } from "../linear/linearisation.js";
import type { UncertainLinearisation } from "../linear/spectrum.js";
import { irregular, largestAbsolute } from "../linear/vectors.js";
import type { Field, Partials } from "./field.js";

const ROUNDING = 4 * Number.EPSILON;
const PROBES = 8;

/** Linearises at an equilibrium that is known to within `uncertainty`. Nothing if the field has no derivative there. */
export function linearise(
  field: Field,
  point: Float64Array,
  uncertainty?: Float64Array,
): UncertainLinearisation | undefined {
  const here = field.partials(point);
  if (here.doubtful) return fromNearby(field, point);
  const shifted = uncertainty && point.map((x, i) => (x === 0 ? 0 : x + uncertainty[i] * wobble(i)));
  const there = shifted && field.partials(shifted);
  return { terms: here.terms, shaken: shake(there && !there.doubtful ? there : here) };
}

/** Between 0.5 and 1 in size, of either sign. */
function wobble(index: number): number {
  const value = irregular(index);
  return value < 0.5 ? value - 1 : value;
}

function shake({ terms, sizes }: Partials): Linearisation {
  return terms.map(({ lag, matrix }, term) => ({
    lag,
    matrix: matrix.map((value, k) => {
      const size = sizes[term].matrix[k];
      return value + ROUNDING * wobble(k + term * matrix.length) * (size < Infinity ? size : Math.abs(value));
    }),
  }));
}

/**
 * At a corner or at 0/0 the derivative exists if it is the same from every side that the states can reach.
 * So max(0, x) is smooth for a population at zero, and x*y/(x + y) is not.
 */
function fromNearby(field: Field, point: Float64Array): UncertainLinearisation | undefined {
  const { size, signed, typical } = field;
  const units = point.map((x, i) => Math.abs(x) || typical[i]);
  const probes = Array.from({ length: PROBES }, (_, probe) => {
    const nearby = point.map((x, i) => {
      const step = wobble((probe >> 1) * size + i) * (probe % 2 ? -1 : 1);
      if (x !== 0) return x * (1 + 1e-9 * step);
      return 1e-30 * 1e3 ** irregular(probe * size + i) * typical[i] * (signed[i] ? step : 1);
    });
    const drift = largestAbsolute(
      field
        .rates(nearby)
        .slice(0, size)
        .map((rate, i) => rate / units[i]),
    );
    return { drift, ...field.partials(nearby) };
  });
  const [first, second] = probes;
  const tolerance = 1e-6 * largestAbsolute(inUnits(coupling(first.sizes), units));
  const agrees = ({ drift, terms }: (typeof probes)[number]): boolean =>
    drift <= tolerance &&
    terms.every(
      ({ matrix }, term) =>
        largestAbsolute(
          inUnits(
            matrix.map((x, k) => x - first.terms[term].matrix[k]),
            units,
          ),
        ) <= tolerance,
    );
  return tolerance < Infinity && probes.every(agrees) ? { terms: first.terms, shaken: shake(second) } : undefined;
}
