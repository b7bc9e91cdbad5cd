import type { Complex } from "../equilibria/types.js";
import { rightmostFirst } from "./complex.js";
import { qrEigenvalues } from "./qr.js";
import { largestAbsolute } from "./vectors.js";

// Matrices here are square and row-major.

export function submatrix(matrix: Float64Array, members: readonly number[]): Float64Array {
  const size = Math.sqrt(matrix.length);
  const result = new Float64Array(members.length ** 2);
  let k = 0;
  for (const i of members) for (const j of members) result[k++] = matrix[i * size + j];
  return result;
}

/**
 * Splits `members` into groups that act on one another, directly or not. A matrix has the eigenvalues of these
 * diagonal blocks together, and taking them apart keeps a slow rate from drowning in the rounding of a fast one.
 */
export function irreducibleBlocks(matrix: Float64Array, members: readonly number[]): number[][] {
  const size = Math.sqrt(matrix.length);
  const reach = (from: number, rowStride: number, columnStride: number): Set<number> => {
    const seen = new Set([from]);
    for (const i of seen) for (const j of members) if (matrix[i * rowStride + j * columnStride] !== 0) seen.add(j);
    return seen;
  };
  const blocks: number[][] = [];
  const placed = new Set<number>();
  for (const first of members) {
    if (placed.has(first)) continue;
    const [upstream, downstream] = [reach(first, size, 1), reach(first, 1, size)];
    const block = members.filter((i) => upstream.has(i) && downstream.has(i));
    for (const i of block) placed.add(i);
    blocks.push(block);
  }
  return blocks;
}

/** Units for the states, in powers of two, in which each row of the matrix is about as large as its column. */
export function balancingUnits(matrix: Float64Array): Float64Array {
  const size = Math.sqrt(matrix.length);
  const units = new Float64Array(size).fill(1);
  for (let pass = 0, changed = true; changed && pass < 50; pass++) {
    changed = false;
    for (let i = 0; i < size; i++) {
      let row = 0;
      let column = 0;
      for (let j = 0; j < size; j++) {
        if (j === i) continue;
        row += Math.abs(matrix[i * size + j]) * (units[j] / units[i]);
        column += Math.abs(matrix[j * size + i]) * (units[i] / units[j]);
      }
      const power = Math.trunc((Math.log2(row) - Math.log2(column)) / 2);
      if (power === 0 || !Number.isFinite(power)) continue;
      units[i] *= 2 ** power;
      changed = true;
    }
  }
  return units;
}

export function inUnits(matrix: Float64Array, units: Float64Array): Float64Array {
  const size = units.length;
  return matrix.map((value, k) => value * (units[k % size] / units[Math.floor(k / size)]));
}

/** Rightmost first. None if an entry is not finite or the iteration fails. */
export function eigenvalues(matrix: Float64Array): Complex[] {
  const size = Math.sqrt(matrix.length);
  if (size === 0 || !matrix.every(Number.isFinite)) return [];
  if (size === 1) return [{ re: matrix[0], im: 0 }];
  const balanced = inUnits(matrix, balancingUnits(matrix));
  const unit = 2 ** Math.round(Math.log2(largestAbsolute(balanced) || 1));
  const values = qrEigenvalues(balanced.map((value) => value / unit)) ?? [];
  return values.map(({ re, im }) => ({ re: re * unit, im: im * unit })).sort(rightmostFirst);
}
