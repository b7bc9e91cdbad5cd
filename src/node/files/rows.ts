import { ROW_STATUSES } from "../../batch/batch.js";
import type { Encoding } from "../../sweep/job.js";
import type { Layout } from "../../sweep/layout.js";
import type { RowStatus, SweepSummary } from "../../sweep/types.js";

/** All the rows of a sweep, to be read as often as a format needs. */
export interface Rows {
  readonly layout: Layout;
  readonly summary: SweepSummary;
  readonly labelOf?: (index: number) => string;
  /** In batches of one size, whatever the jobs were. */
  cells(): AsyncIterable<Float64Array>;
}

export interface Format {
  /** What is appended while the sweep runs: the output itself or, if `binary`, a journal to assemble it from. */
  readonly encoding: Encoding;
  assemble?(rows: Rows): AsyncIterable<Uint8Array>;
  /** The cells of a finished file. */
  read(path: string, layout: Layout): AsyncIterable<Float64Array>;
}

/** `cellAt` gives a cell as a file holds it: a number or its text, a status by name, or `null` for NaN. */
export function gatherCells(
  layout: Layout,
  rows: number,
  cellAt: (row: number, column: number) => unknown,
): Float64Array {
  const width = layout.columns.length;
  return new Float64Array(rows * width).map((_, cell) => {
    const value = cellAt(Math.floor(cell / width), cell % width) ?? Number.NaN;
    return cell % width === layout.status ? ROW_STATUSES.indexOf(value as RowStatus) : Number(value);
  });
}
