// The tables of one model's inputs. A module with a memory of its own, so that any kernel can use it unchanged.
// src/compile/tables.ts describes a table, and does the same arithmetic.

@unmanaged
class Table {
  /** The times, then the values. */
  data: usize = 0;
  rows: i32 = 0;
  isStep: bool = false;
  period: f64 = 0;
  /** The row found last. A run moves on slowly, so the next search mostly ends here or one further. */
  recent: i32 = 0;

  time(row: i32): f64 {
    return load<f64>(this.data + ((<usize>row) << 3));
  }

  value(row: i32): f64 {
    return this.time(this.rows + row);
  }

  /** The whole periods between the table's own rows and `at`. */
  shift(at: f64): f64 {
    return this.period > 0 ? this.period * floor((at - this.time(0)) / this.period) : 0;
  }

  /** The last row at or before `at`, or -1. It gallops from the recent row, and then bisects. */
  rowAt(at: f64): i32 {
    let low = this.recent;
    let high = low + 1;
    for (let stride = 1; low >= 0 && !(this.time(low) <= at); stride <<= 1) {
      high = low;
      low = max(low - stride, -1);
    }
    for (let stride = 1; high < this.rows && this.time(high) <= at; stride <<= 1) {
      low = high;
      high = min(high + stride, this.rows);
    }
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.time(middle) <= at) low = middle;
      else high = middle;
    }
    this.recent = max(low, 0);
    return low;
  }

  isFlatAt(row: i32): bool {
    return this.isStep || row < 0 || row === this.rows - 1;
  }

  valueAt(at: f64, within: f64): f64 {
    const local = (this.isStep ? within : at) - this.shift(within);
    const row = this.rowAt(local);
    if (this.isFlatAt(row)) return this.value(max(row, 0));
    const fraction = (local - this.time(row)) / (this.time(row + 1) - this.time(row));
    return this.value(row) + (this.value(row + 1) - this.value(row)) * fraction;
  }

  slopeAt(within: f64): f64 {
    const row = this.rowAt(within - this.shift(within));
    if (this.isFlatAt(row)) return 0;
    return (this.value(row + 1) - this.value(row)) / (this.time(row + 1) - this.time(row));
  }

  rowAfter(at: f64): f64 {
    if (this.period === 0) {
      const next = this.rowAt(at) + 1;
      return next < this.rows ? this.time(next) : Infinity;
    }
    // Shifting rounds, so the search may end a row early. A period's last row is the first of the next.
    let turn = floor((at - this.time(0)) / this.period);
    let row = max(this.rowAt(at - turn * this.period), 0);
    for (let tries = 0; tries <= this.rows + 1; tries++, row++) {
      if (row >= this.rows - 1) {
        row = 0;
        turn++;
      }
      const time = this.time(row) + turn * this.period;
      if (time > at) return time;
    }
    return Infinity;
  }
}

const tables: Table[] = [];

/** Returns where to write the times and then the values. */
export function addTable(rows: i32, period: f64, isStep: bool): usize {
  const table = new Table();
  table.data = heap.alloc((<usize>rows) << 4);
  table.rows = rows;
  table.period = period;
  table.isStep = isStep;
  tables.push(table);
  return table.data;
}

export function lookup(which: v128, time: v128, within: v128): v128 {
  const table = tables[<i32>f64x2.extract_lane(which, 0)];
  return f64x2(
    table.valueAt(f64x2.extract_lane(time, 0), f64x2.extract_lane(within, 0)),
    table.valueAt(f64x2.extract_lane(time, 1), f64x2.extract_lane(within, 1)),
  );
}

export function lookupSlope(which: v128, within: v128): v128 {
  const table = tables[<i32>f64x2.extract_lane(which, 0)];
  return f64x2(table.slopeAt(f64x2.extract_lane(within, 0)), table.slopeAt(f64x2.extract_lane(within, 1)));
}

/** The first time after `time` at which any table has a row, or infinity. */
export function nextInputRow(time: f64): f64 {
  let next: f64 = Infinity;
  for (let i = 0; i < tables.length; i++) next = min(next, tables[i].rowAfter(time));
  return next;
}
