import type { Complex } from "../equilibria/types.js";
import { distance, modulus, rightmostFirst } from "./complex.js";
import { delayRoots } from "./delay-roots.js";
import { dominantRoot, isCooperative } from "./dominant-root.js";
import { balancingUnits, eigenvalues, inUnits, irreducibleBlocks, submatrix } from "./eigenvalues.js";
import { coupling, type Linearisation, mapMatrices, polishRoot, sizeOf, undelayed } from "./linearisation.js";
import { indices } from "./vectors.js";

/** A linearisation, and the same one disturbed by as much as rounding may have. */
export interface UncertainLinearisation {
  readonly terms: Linearisation;
  readonly shaken: Linearisation;
}

export interface Spectrum {
  /** Rightmost first. A real or imaginary part that rounding could explain is exactly zero. */
  readonly roots: Complex[];
  /** False if roots in the right half-plane may be missing. */
  readonly resolved: boolean;
}

/** A part of a root counts as zero if it is within this many times the root's movement under shaking. */
const SAFETY = 30;

/**
 * With delays, every root that does not decay and at least `count` in all; without, every eigenvalue.
 * Of the `rare` states only the growth rates are listed, if their other roots cannot matter.
 */
export function spectrum(linear: UncertainLinearisation, count: number, rare: readonly number[] = []): Spectrum {
  const blocks = irreducibleBlocks(coupling(linear.terms), indices(sizeOf(linear.terms)));
  const parts = blocks.map((block) =>
    blockSpectrum(linear, block, block.every((i) => rare.includes(i)) ? "growth" : count),
  );
  const roots = parts.flatMap((part) => part.roots).sort(rightmostFirst);
  const resolved = parts.every((part) => part.resolved);
  if (linear.terms.length === 1) return { roots, resolved };
  const last = roots[Math.max(count - 1, roots.filter(({ re }) => re >= 0).length)];
  return { roots: last ? roots.filter(({ re }) => re >= last.re) : roots, resolved };
}

/** Takes out the zero that each of `laws` conservation laws brings, which leaves the roots within the totals. */
export function withinTotals({ roots, resolved }: Spectrum, laws: number): Spectrum {
  const conserved = roots.toSorted((a, b) => modulus(a) - modulus(b)).slice(0, laws);
  return { roots: roots.filter((root) => !conserved.includes(root)), resolved };
}

/** The roots that belong to one irreducible block of states. */
export function blockSpectrum(
  linear: UncertainLinearisation,
  block: readonly number[],
  count: number | "growth",
): Spectrum {
  const units = balancingUnits(submatrix(coupling(linear.terms), block));
  const [terms, shaken] = [linear.terms, linear.shaken].map((whole) =>
    mapMatrices(whole, (matrix) => inUnits(submatrix(matrix, block), units)).filter(
      ({ lag, matrix }) => lag === 0 || matrix.some((value) => value !== 0),
    ),
  );
  if (count === "growth" && isCooperative(terms)) {
    // Delays change the size of this root but never its sign.
    const [instant, moved] = [terms, shaken].map((whole) => eigenvalues(undelayed(whole))[0]?.re);
    const isZero = cleaned({ re: instant, im: 0 }, Math.abs(moved - instant)).re === 0;
    return { roots: [{ re: isZero ? 0 : dominantRoot(terms), im: 0 }], resolved: true };
  }
  if (terms.length === 1) {
    const moved = eigenvalues(shaken[0].matrix);
    const roots = eigenvalues(terms[0].matrix).map((root) =>
      cleaned(root, Math.min(...moved.map((other) => distance(root, other)))),
    );
    return { roots: roots.sort(rightmostFirst), resolved: roots.length === block.length };
  }
  const unit = 1 / Math.max(...terms.map(({ lag }) => lag));
  const { roots, resolved } = delayRoots(terms, count === "growth" ? 1 : count);
  const pairs = roots.flatMap((root) => {
    const clean = cleaned(root, distance(root, polishRoot(shaken, root, unit) ?? root));
    return root.im === 0 ? [clean] : [clean, { re: clean.re, im: 0 - clean.im }];
  });
  return { roots: pairs, resolved };
}

function cleaned(root: Complex, movement: number): Complex {
  const noise = SAFETY * (movement + Number.EPSILON * modulus(root));
  return { re: Math.abs(root.re) <= noise ? 0 : root.re, im: Math.abs(root.im) <= noise ? 0 : root.im };
}
