import { List, Size } from "../../../src/layout/flow";
import { Rows } from "../../flow/rows";
import { list, sizeOf, stateSlots } from "../../flow/shape";
import { div, mul, splat, sub } from "../../math/lanes";

/** A list of slots as byte offsets within a pair. */
function offsetsOf(which: List): StaticArray<i32> {
  const slots = list(which);
  const offsets = new StaticArray<i32>(slots.length);
  for (let i = 0; i < slots.length; i++) offsets[i] = (<i32>slots[i]) << 4;
  return offsets;
}

/**
 * Solves (shift I - J) x = b on all lanes, by row-wise elimination in the order and the pattern that the compiler
 * chose. There is no pivoting, and so no branch on a lane's values: a poor pivot spoils the step, which is then tried
 * shorter, and a shorter step strengthens the diagonal.
 */
export class SparseLu {
  readonly jacobian: Rows = new Rows(1, sizeOf(Size.JacobianEntries));
  private readonly pivots: StaticArray<i32> = offsetsOf(List.Pivots);
  private readonly columns: StaticArray<i32> = offsetsOf(List.Columns);
  private readonly sources: StaticArray<i32> = offsetsOf(List.Sources);
  /** By state, the entries that are its row's first, its diagonal, and the one after its last. */
  private readonly starts: StaticArray<i32> = new StaticArray<i32>(stateSlots);
  private readonly diagonals: StaticArray<i32> = new StaticArray<i32>(stateSlots);
  private readonly ends: StaticArray<i32> = new StaticArray<i32>(stateSlots);
  /** L below the diagonal, U above it, and on it the reciprocals of the pivots. */
  private readonly factors: Rows = new Rows(1, list(List.Columns).length);
  private readonly work: Rows = new Rows(1, stateSlots);

  constructor() {
    const rowStarts = list(List.RowStarts);
    for (let row = 0; row < stateSlots; row++) {
      const state = this.pivots[row] >> 4;
      let diagonal = <i32>rowStarts[row];
      this.starts[state] = diagonal;
      while (this.columns[diagonal] !== this.pivots[row]) diagonal++;
      this.diagonals[state] = diagonal;
      this.ends[state] = <i32>rowStarts[row + 1];
    }
  }

  /** `shifts` is a block of one slot. */
  factor(pairs: i32, shifts: usize): void {
    const columns = this.columns;
    for (let row = 0; row < stateSlots; row++) {
      const own = this.pivots[row];
      const start = this.starts[own >> 4];
      const diagonal = this.diagonals[own >> 4];
      const end = this.ends[own >> 4];
      // Pairs are the inner loop, so that one pair's work fills the wait for another's division.
      for (let pair: usize = 0; pair < <usize>pairs; pair++) {
        const jacobian = this.jacobian.start + pair * this.jacobian.width;
        const factors = this.factors.start + pair * this.factors.width;
        const work = this.work.start + pair * this.work.width;
        for (let entry = start; entry < end; entry++) {
          const source = this.sources[entry];
          v128.store(work + columns[entry], source < 0 ? splat(0) : f64x2.neg(v128.load(jacobian + source)));
        }
        v128.store(work + own, f64x2.add(v128.load(work + own), v128.load(shifts + (pair << 4))));
        for (let entry = start; entry < diagonal; entry++) {
          const above = columns[entry] >> 4;
          const pivot = this.diagonals[above];
          const multiple = mul(v128.load(work + columns[entry]), v128.load(factors + (pivot << 4)));
          v128.store(factors + (entry << 4), multiple);
          for (let other = pivot + 1, last = this.ends[above]; other < last; other++) {
            const cell = work + columns[other];
            v128.store(cell, sub(v128.load(cell), mul(multiple, v128.load(factors + (other << 4)))));
          }
        }
        v128.store(factors + (diagonal << 4), div(splat(1), v128.load(work + own)));
        for (let entry = diagonal + 1; entry < end; entry++)
          v128.store(factors + (entry << 4), v128.load(work + columns[entry]));
      }
    }
  }

  /** In place, on a block of `stateSlots`. */
  solve(pairs: i32, block: usize): void {
    for (let row = 0; row < stateSlots; row++) {
      const own = this.pivots[row];
      const start = this.starts[own >> 4];
      const diagonal = this.diagonals[own >> 4];
      if (start < diagonal) this.substitute(pairs, block, own, start, diagonal, -1);
    }
    for (let row = stateSlots - 1; row >= 0; row--) {
      const own = this.pivots[row];
      const diagonal = this.diagonals[own >> 4];
      this.substitute(pairs, block, own, diagonal + 1, this.ends[own >> 4], diagonal);
    }
  }

  /** The reciprocal of a state's pivot. */
  @inline
  reciprocalPivot(pair: i32, state: i32): v128 {
    return v128.load(this.factors.start + <usize>pair * this.factors.width + (this.diagonals[state] << 4));
  }

  /** Takes the entries from `start` to `end` out of the unknown at `own`, and scales it by `diagonal` if there is one. */
  @inline
  private substitute(pairs: i32, block: usize, own: i32, start: i32, end: i32, diagonal: i32): void {
    const columns = this.columns;
    const width = this.work.width;
    const factorsWidth = this.factors.width;
    let factors = this.factors.start;
    for (let x = block, last = block + <usize>pairs * width; x < last; x += width, factors += factorsWidth) {
      let value = v128.load(x + own);
      for (let entry = start; entry < end; entry++)
        value = sub(value, mul(v128.load(factors + (entry << 4)), v128.load(x + columns[entry])));
      v128.store(x + own, diagonal < 0 ? value : mul(value, v128.load(factors + (diagonal << 4))));
    }
  }
}
