import { indices } from "./vectors.js";

/** A symmetric positive definite matrix as L L', with L lower triangular (Golub and Van Loan, section 4.2). */
export class Cholesky {
  private constructor(
    private readonly lower: Float64Array,
    private readonly size: number,
  ) {}

  /** `matrix` is row-major. Nothing if a pivot is not above `tolerance` times its diagonal entry. */
  static of(matrix: Float64Array, tolerance = 0): Cholesky | undefined {
    const size = Math.sqrt(matrix.length);
    const lower = new Float64Array(matrix.length);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = matrix[i * size + j];
        for (let k = 0; k < j; k++) rest -= lower[i * size + k] * lower[j * size + k];
        if (j === i && !(rest > tolerance * matrix[i * size + i])) return undefined;
        lower[i * size + j] = j === i ? Math.sqrt(rest) : rest / lower[j * size + j];
      }
    }
    return new Cholesky(lower, size);
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { lower, size } = this;
    const solution = Float64Array.from(right);
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) solution[i] -= lower[i * size + k] * solution[k];
      solution[i] /= lower[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) solution[i] -= lower[k * size + i] * solution[k];
      solution[i] /= lower[i * size + i];
    }
    return solution;
  }

  /** By rows. */
  inverse(): Float64Array[] {
    const all = indices(this.size);
    return all.map((i) => this.solve(all.map((j) => Number(i === j))));
  }
}
