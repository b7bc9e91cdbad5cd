import { Vec } from "../vec";

/** Gaussian elimination with partial pivoting, for the small systems of one lane. */
export class DenseLu {
  private size: i32 = 0;
  private readonly entries: Vec = new Vec();
  private readonly pivots: Vec = new Vec();

  resize(size: i32): void {
    this.size = size;
    this.entries.resize(size * size);
    this.pivots.resize(size);
  }

  set(row: i32, column: i32, value: f64): void {
    this.entries[row * this.size + column] = value;
  }

  factor(): void {
    const n = this.size;
    const a = this.entries;
    for (let k = 0; k < n; k++) {
      let pivot = k;
      for (let i = k + 1; i < n; i++) if (abs(a[i * n + k]) > abs(a[pivot * n + k])) pivot = i;
      this.pivots[k] = pivot;
      for (let j = k; j < n; j++) swap(a, k * n + j, pivot * n + j);
      for (let i = k + 1; i < n; i++) {
        if (a[i * n + k] === 0) continue;
        const factor = a[i * n + k] / a[k * n + k];
        a[i * n + k] = factor;
        for (let j = k + 1; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
      }
    }
  }

  /** In place. An unknown that the equations leave open is taken as 0. */
  solve(x: Vec): void {
    const n = this.size;
    const a = this.entries;
    for (let k = 0; k < n; k++) {
      swap(x, k, <i32>this.pivots[k]);
      for (let i = k + 1; i < n; i++) x[i] -= a[i * n + k] * x[k];
    }
    for (let i = n - 1; i >= 0; i--) {
      for (let j = i + 1; j < n; j++) x[i] -= a[i * n + j] * x[j];
      x[i] = a[i * n + i] === 0 ? 0 : x[i] / a[i * n + i];
    }
  }
}

function swap(values: Vec, a: i32, b: i32): void {
  const held = values[a];
  values[a] = values[b];
  values[b] = held;
}
