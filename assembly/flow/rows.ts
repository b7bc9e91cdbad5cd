import { Column } from "../column";
import { Vec } from "../vec";
import { pairCapacity } from "./shape";

/** Blocks of one width, one after another, each with room for every lane. They start as zeros. */
export class Rows {
  readonly start: usize;
  /** Bytes from one pair to the next, and from one row to the next. */
  readonly width: usize;
  readonly stride: usize;

  constructor(rows: i32, slots: i32) {
    const values = new Vec();
    values.zero(2 * rows * pairCapacity * slots + 2);
    this.start = values.start;
    this.width = (<usize>slots) << 4;
    this.stride = (<usize>(pairCapacity * slots)) << 4;
  }

  @inline
  row(index: i32): usize {
    return this.start + <usize>index * this.stride;
  }

  @inline
  column(row: i32, lane: i32): Column {
    return Column.at(this.row(row) + <usize>(lane >> 1) * this.width + ((<usize>(lane & 1)) << 3));
  }
}

/** A column for one lane's own use. It lies on the lane's side of a pair, so a model's function can take it. */
export function spareColumn(lane: i32, slots: i32): Column {
  const values = new Vec();
  values.zero(2 * slots + 2);
  return Column.at(values.address(lane & 1));
}
