// Francis's double-shift QR iteration, for eigenvalues alone (Golub and Van Loan, Matrix Computations, chapter 7).
// The usual shifts stall on [0 -1 0; 1 0 1; 0 -1 0], the Jacobian of a Lotka-Volterra chain, so others are mixed in.

import type { Complex } from "../equilibria/types.js";
import { irregular } from "./vectors.js";

const MOST_SWEEPS = 300;

/** Overwrites `matrix`, which is row-major with its largest entry near 1. Nothing if the iteration does not converge. */
export function qrEigenvalues(matrix: Float64Array): Complex[] | undefined {
  const work = new Hessenberg(matrix);
  const values: Complex[] = [];
  for (let last = work.size - 1, sweeps = 0; last >= 0; ) {
    const first = work.blockStart(last, sweeps);
    if (last - first < 2) {
      values.push(...work.smallBlock(first, last));
      [last, sweeps] = [first - 1, 0];
    } else if (++sweeps > MOST_SWEEPS) return undefined;
    else work.sweep(first, last, sweeps);
  }
  return values;
}

class Hessenberg {
  readonly size: number;
  /** What the next reflection is to turn onto its first axis. */
  private readonly vector: Float64Array;

  constructor(private readonly entries: Float64Array) {
    const size = Math.round(Math.sqrt(entries.length));
    this.size = size;
    this.vector = new Float64Array(size);
    for (let column = 0; column < size - 2; column++) this.clearBelow(column, size - column - 1, 0, size - 1);
  }

  /** The first row of the unreduced block that ends at `last`. A stubborn block is judged against the whole matrix. */
  blockStart(last: number, sweeps: number): number {
    for (let row = last; row > 0; row--) {
      const beside = Math.abs(this.at(row - 1, row - 1)) + Math.abs(this.at(row, row));
      if (Math.abs(this.at(row, row - 1)) > Number.EPSILON * Math.max(beside, sweeps > 30 ? 1 : 1e-100)) continue;
      this.entries[row * this.size + row - 1] = 0;
      return row;
    }
    return 0;
  }

  smallBlock(first: number, last: number): Complex[] {
    const corner = this.at(last, last);
    if (first === last) return [{ re: corner, im: 0 }];
    const half = (this.at(first, first) - corner) / 2;
    const cross = this.at(first, last) * this.at(last, first);
    const discriminant = half * half + cross;
    const root = Math.sqrt(Math.abs(discriminant));
    if (discriminant < 0) return [root, -root].map((im) => ({ re: corner + half, im }));
    const larger = half + (half < 0 ? -root : root);
    return [larger, larger && -cross / larger].map((offset) => ({ re: corner + offset, im: 0 }));
  }

  /** Shifts by the eigenvalues of the last two rows or, every tenth time, by others that break any symmetry. */
  sweep(first: number, last: number, count: number): void {
    let [a, b, cross] = [
      this.at(last - 1, last - 1),
      this.at(last, last),
      this.at(last - 1, last) * this.at(last, last - 1),
    ];
    if (count % 10 === 0) {
      const reach = Math.abs(this.at(last, last - 1)) + Math.abs(this.at(last - 1, last - 2));
      a = b = b + reach * (0.5 + irregular(count));
      cross = -0.4 * reach * reach;
    }
    const [top, below] = [this.at(first, first), this.at(first + 1, first)];
    this.vector[0] = ((top - a) * (top - b) - cross) / below + this.at(first, first + 1);
    this.vector[1] = top - a + (this.at(first + 1, first + 1) - b);
    this.vector[2] = this.at(first + 2, first + 1);
    this.reflect(first, 3, first, last);
    for (let column = first; column < last - 1; column++)
      this.clearBelow(column, Math.min(3, last - column), first, last);
  }

  private at(row: number, column: number): number {
    return this.entries[row * this.size + column];
  }

  /** Gathers the `length` entries under the diagonal of `column` into the first of them. */
  private clearBelow(column: number, length: number, first: number, last: number): void {
    for (let k = 0; k < length; k++) this.vector[k] = this.at(column + 1 + k, column);
    this.reflect(column + 1, length, first, last);
    for (let k = 1; k < length; k++) this.entries[(column + 1 + k) * this.size + column] = 0;
  }

  /** Applies Householder's reflection of `vector` to `length` rows and columns from `start`, within a block. */
  private reflect(start: number, length: number, first: number, last: number): void {
    const { entries, size, vector } = this;
    let scale = 0;
    for (let k = 1; k < length; k++) scale += Math.abs(vector[k]);
    if (scale === 0) return;
    scale += Math.abs(vector[0]);
    let square = 0;
    for (let k = 0; k < length; k++) {
      vector[k] /= scale;
      square += vector[k] * vector[k];
    }
    const norm = vector[0] < 0 ? -Math.sqrt(square) : Math.sqrt(square);
    vector[0] += norm;
    const weight = 1 / (norm * vector[0]);
    for (let column = Math.max(first, start - 1); column <= last; column++) {
      subtractReflection(entries, start * size + column, size, vector, length, weight);
    }
    for (let row = first; row <= Math.min(last, start + length); row++) {
      subtractReflection(entries, row * size + start, 1, vector, length, weight);
    }
  }
}

function subtractReflection(
  entries: Float64Array,
  at: number,
  stride: number,
  vector: Float64Array,
  length: number,
  weight: number,
): void {
  let share = 0;
  for (let k = 0; k < length; k++) share += vector[k] * entries[at + k * stride];
  share *= weight;
  for (let k = 0; k < length; k++) entries[at + k * stride] -= share * vector[k];
}
