import type { Complex } from "../equilibria/types.js";
import {
  accumulate,
  type ComplexArray,
  conjugate,
  lagFactor,
  modulus,
  multiply,
  product,
  reciprocal,
  scaled,
  solveComplex,
  zeros,
} from "./complex.js";
import { irregular, norm } from "./vectors.js";

/** y'(t) = the sum of `matrix` y(t - `lag`). The first term has lag 0, and no two share a lag. */
export type Linearisation = readonly { readonly lag: number; readonly matrix: Float64Array }[];

export function sizeOf(terms: Linearisation): number {
  return Math.sqrt(terms[0].matrix.length);
}

export function mapMatrices(terms: Linearisation, change: (matrix: Float64Array) => Float64Array): Linearisation {
  return terms.map(({ lag, matrix }) => ({ lag, matrix: change(matrix) }));
}

/** The Jacobian with the delays ignored. */
export function undelayed(terms: Linearisation): Float64Array {
  return terms[0].matrix.map((_, k) => terms.reduce((sum, { matrix }) => sum + matrix[k], 0));
}

/** How strongly each state acts on each, through any lag. */
export function coupling(terms: Linearisation): Float64Array {
  return undelayed(mapMatrices(terms, (matrix) => matrix.map(Math.abs)));
}

/** s I - sum A exp(-s lag), which is singular where s is a characteristic root. */
export function characteristicMatrix(terms: Linearisation, s: Complex): ComplexArray {
  const result = diagonal(sizeOf(terms), s);
  for (const { lag, matrix } of terms) {
    const { re, im } = lagFactor(s, lag);
    accumulate(result, { re: -re, im: -im }, matrix);
  }
  return result;
}

/** The derivative of the characteristic matrix by s. */
export function characteristicSlope(terms: Linearisation, s: Complex): ComplexArray {
  const result = diagonal(sizeOf(terms), { re: 1, im: 0 });
  for (const { lag, matrix } of terms.slice(1)) {
    const { re, im } = lagFactor(s, lag);
    accumulate(result, { re: lag * re, im: lag * im }, matrix);
  }
  return result;
}

function diagonal(size: number, { re, im }: Complex): ComplexArray {
  const result = zeros(size * size);
  for (let i = 0; i < size; i++) {
    result.re[i * (size + 1)] = re;
    result.im[i * (size + 1)] = im;
  }
  return result;
}

/** The direction that a nearly singular matrix almost annihilates, with length 1. Nothing if it is exactly singular. */
export function weakestDirection(matrix: ComplexArray): ComplexArray | undefined {
  const size = Math.sqrt(matrix.re.length);
  let vector: ComplexArray | undefined = zeros(size);
  for (let i = 0; i < size; i++) vector.re[i] = 0.5 + irregular(i);
  for (let pass = 0; vector && pass < 2; pass++) {
    vector = solveComplex(matrix, vector);
    vector &&= scaled(vector, { re: 1 / Math.hypot(norm(vector.re), norm(vector.im)), im: 0 });
  }
  return vector;
}

/** Newton's method on the root and its vector together, which stays quadratic at the repeated roots of symmetric models. */
export function polishRoot(terms: Linearisation, guess: Complex, unit: number): Complex | undefined {
  let root = guess;
  let vector = weakestDirection(characteristicMatrix(terms, root));
  let previous = Infinity;
  for (let iteration = 0; vector && iteration < 30; iteration++) {
    const next = solveComplex(characteristicMatrix(terms, root), multiply(characteristicSlope(terms, root), vector));
    if (!next) break;
    const step = reciprocal(product(conjugate(vector), next));
    const change = modulus(step) / (modulus(root) + unit);
    if (!Number.isFinite(change)) return undefined;
    if (change < 1e-7 && change >= previous) return root;
    root = { re: root.re - step.re, im: root.im - step.im };
    if (change < 1e-13) return root;
    vector = scaled(next, { re: 1 / Math.hypot(norm(next.re), norm(next.im)), im: 0 });
    previous = change;
    if (iteration === 29) return undefined;
  }
  // Only an exactly singular matrix leads here, or one that has overflowed.
  return characteristicMatrix(terms, root).re.every(Number.isFinite) ? root : undefined;
}
