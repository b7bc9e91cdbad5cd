import { modulus, times } from "../linear/complex.js";
import { Elimination } from "../linear/elimination.js";
import { indices } from "../linear/vectors.js";
import type { Complex, RouthHurwitzCondition } from "./types.js";

/** The monic polynomial with these roots, highest power first. */
export function polynomialOf(roots: readonly Complex[]): number[] {
  let coefficients = [1];
  for (const { re, im } of roots.filter((root) => root.im >= 0)) {
    const factor = im === 0 ? [1, -re] : [1, -2 * re, re * re + im * im];
    const result = new Array<number>(coefficients.length + factor.length - 1).fill(0);
    for (const [i, a] of coefficients.entries()) for (const [j, b] of factor.entries()) result[i + j] += a * b;
    coefficients = result;
  }
  return coefficients;
}

/** The conditions in the form of Liénard and Chipart, which papers use: the coefficients, and every other determinant. */
export function routhHurwitz(roots: readonly Complex[]): RouthHurwitzCondition[] {
  const degree = roots.length;
  // Signs are taken in a time unit that keeps high powers of the rates from underflowing.
  const sizes = roots.map(modulus).filter((size) => size > 0);
  const unit = 2 ** Math.round(sizes.reduce((sum, size) => sum + Math.log2(size), 0) / (sizes.length || 1));
  const scaled = roots.map(({ re, im }) => ({ re: re / unit, im: im / unit }));
  const a = polynomialOf(scaled);
  const condition = (text: string, value: number, power: number): RouthHurwitzCondition => ({
    condition: `${text} > 0`,
    value: value === 0 ? 0 : value * unit ** power,
    holds: value > 0,
  });
  const orders = indices(degree).filter((order) => order > 1 && (degree - order) % 2 === 1);
  return [
    ...a.slice(1).map((value, k) => condition(`a${k + 1}`, value, k + 1)),
    ...orders.map((order) => {
      const value = order === degree - 1 ? lastDeterminant(scaled) : hurwitzDeterminant(a, order);
      return condition(formula(order, degree), value, (order * (order + 1)) / 2);
    }),
  ];
}

function formula(order: number, degree: number): string {
  if (order === 2) return "a1*a2 - a3";
  return order === 3 && degree === 4 ? "a1*a2*a3 - a3^2 - a1^2*a4" : `H${order}`;
}

function hurwitzDeterminant(a: readonly number[], order: number): number {
  const elimination = new Elimination(order);
  elimination.matrix.set(indices(order).flatMap((i) => indices(order).map((j) => a[2 * j - i + 1] ?? 0)));
  elimination.factor(0);
  return elimination.determinant();
}

/** Orlando's formula, which is exactly zero when a pair of roots is on the imaginary axis. */
function lastDeterminant(roots: readonly Complex[]): number {
  const sums = roots.flatMap((a, i) => roots.slice(0, i).map((b) => ({ re: -a.re - b.re, im: -a.im - b.im })));
  // The product of many factors may pass the range of a number, though its sign is still known.
  const direction = sums.reduce((total, sum) => times(total, times(sum, { re: 1 / (modulus(sum) || 1), im: 0 })));
  const size = Math.exp(sums.reduce((total, sum) => total + Math.log(modulus(sum)), 0));
  return sums.some((sum) => modulus(sum) === 0) ? 0 : Math.sign(direction.re) * (size || Number.MIN_VALUE);
}
