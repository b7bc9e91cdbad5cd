/**
 * Gaussian elimination with complete pivoting, in place. Newton's inner loop needs both things that a library LU
 * lacks: no allocation, and the rank, since a continuum of equilibria makes the Jacobian singular.
 */
export class Elimination {
  /** Row-major. Fill it, then call `factor`, which overwrites it. */
  readonly matrix: Float64Array;
  rank = 0;
  /** Of the row and column exchanges together. */
  private sign = 1;
  private readonly rowOrder: Int32Array;
  private readonly columnOrder: Int32Array;
  private readonly columnScale: Float64Array;
  private readonly work: Float64Array;

  /** There are at least as many rows as columns. */
  constructor(
    readonly columns: number,
    readonly rows = columns,
  ) {
    this.matrix = new Float64Array(rows * columns);
    this.rowOrder = new Int32Array(rows);
    this.columnOrder = new Int32Array(columns);
    this.columnScale = new Float64Array(columns);
    this.work = new Float64Array(columns);
  }

  /** Columns are scaled to a largest entry of 1; a pivot of `tolerance` or less then counts as zero. */
  factor(tolerance: number): void {
    const { matrix, rows, columns } = this;
    this.equilibrate();
    this.sign = 1;
    for (this.rank = 0; this.rank < columns; this.rank++) {
      const k = this.rank;
      if (!this.pivot(k, tolerance)) return;
      for (let i = k + 1; i < rows; i++) {
        const multiplier = matrix[i * columns + k] / matrix[k * columns + k];
        matrix[i * columns + k] = multiplier;
        if (multiplier === 0) continue;
        for (let j = k + 1; j < columns; j++) matrix[i * columns + j] -= multiplier * matrix[k * columns + j];
      }
    }
  }

  /** Solves the equations that have a pivot, leaving the other unknowns at zero. */
  solve(right: ArrayLike<number>, solution: Float64Array = new Float64Array(this.columns)): Float64Array {
    const { matrix, columns, rank, work } = this;
    work.fill(0);
    for (let i = 0; i < rank; i++) {
      let sum = right[this.rowOrder[i]];
      for (let j = 0; j < i; j++) sum -= matrix[i * columns + j] * work[j];
      work[i] = sum;
    }
    return this.substitute(solution);
  }

  /** Of a square matrix. */
  determinant(): number {
    const { matrix, columns, columnScale } = this;
    if (this.rank < columns) return 0;
    return columnScale.reduce((product, scale, k) => product * scale * matrix[k * columns + k], this.sign);
  }

  /** A basis, with one vector for each unknown that has no pivot. */
  nullSpace(): Float64Array[] {
    return Array.from({ length: this.columns - this.rank }, (_, free) => {
      this.work.fill(0);
      this.work[this.rank + free] = 1;
      return this.substitute(new Float64Array(this.columns));
    });
  }

  private substitute(solution: Float64Array): Float64Array {
    const { matrix, columns, work, columnOrder } = this;
    for (let i = this.rank - 1; i >= 0; i--) {
      let sum = work[i];
      for (let j = i + 1; j < columns; j++) sum -= matrix[i * columns + j] * work[j];
      work[i] = sum / matrix[i * columns + i];
    }
    for (let j = 0; j < columns; j++) solution[columnOrder[j]] = work[j] / this.columnScale[columnOrder[j]];
    return solution;
  }

  private equilibrate(): void {
    const { matrix, rows, columns } = this;
    for (let i = 0; i < rows; i++) this.rowOrder[i] = i;
    for (let j = 0; j < columns; j++) {
      let largest = 0;
      for (let i = 0; i < rows; i++) largest = Math.max(largest, Math.abs(matrix[i * columns + j]));
      this.columnOrder[j] = j;
      this.columnScale[j] = largest || 1;
      if (largest > 0) for (let i = 0; i < rows; i++) matrix[i * columns + j] /= largest;
    }
  }

  /** Brings the largest remaining entry to the diagonal. */
  private pivot(k: number, tolerance: number): boolean {
    const { matrix, rows, columns } = this;
    let largest = tolerance;
    let row = -1;
    let column = -1;
    for (let i = k; i < rows; i++) {
      for (let j = k; j < columns; j++) {
        const size = Math.abs(matrix[i * columns + j]);
        if (size > largest) {
          largest = size;
          row = i;
          column = j;
        }
      }
    }
    if (row < 0) return false;
    if ((row === k) !== (column === k)) this.sign = -this.sign;
    swap(this.rowOrder, k, row);
    swap(this.columnOrder, k, column);
    if (row !== k) for (let j = 0; j < columns; j++) swap(matrix, k * columns + j, row * columns + j);
    if (column !== k) for (let i = 0; i < rows; i++) swap(matrix, i * columns + k, i * columns + column);
    return true;
  }
}

function swap(array: Float64Array | Int32Array, a: number, b: number): void {
  const held = array[a];
  array[a] = array[b];
  array[b] = held;
}
