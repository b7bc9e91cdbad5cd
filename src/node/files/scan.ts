import { ROW_STATUSES } from "../../batch/batch.js";
import { formatHeader } from "../../sweep/format.js";
import type { Encoding } from "../../sweep/job.js";
import { cellsOf, type Layout } from "../../sweep/layout.js";
import type { SweepPlan } from "../../sweep/plan.js";
import { addTally, emptyTally, RowCounter, type Tally } from "../../sweep/tally.js";
import type { RowStatus } from "../../sweep/types.js";
import { readLines, readRecords } from "./io.js";

/** The whole, consecutive rows at the start of a file that was cut off anywhere. */
export interface Intact {
  rows: number;
  /** Their length with the header's, or 0 without rows. */
  bytes: number;
  tally: Tally;
  /** Whether whole lines follow that are not the next rows. */
  damaged: boolean;
  /** Gives the cells of the last of them. */
  lastRow?: (column: number) => number;
}

/** What stands in the place of a row. A power cut can leave zeros there, and then it has no status. */
interface Candidate {
  readonly status?: RowStatus;
  readonly bytes: number;
  readonly cellAt: (column: number) => number;
}

function fromLine(line: string, { columns, status }: Layout, json: boolean): Candidate {
  const fields = line.split(",", columns.length);
  const textAt = (column: number): string => {
    if (!json) return fields[column];
    // A measure's name may hold a comma, which shifts the fields after it.
    const key = `${column > 0 ? "," : "{"}"${columns[column]}":`;
    const at = line.indexOf(key);
    return at < 0
      ? ""
      : line
          .slice(at + key.length)
          .split(",", 1)[0]
          .replaceAll('"', "");
  };
  const stated = fields.length === columns.length && !line.includes("\0") ? textAt(status) : "";
  return {
    status: ROW_STATUSES.find((known) => known === stated),
    bytes: line.length + 1,
    cellAt: (column) => Number.parseFloat(textAt(column)),
  };
}

function fromCells(cells: Float64Array, layout: Layout): Candidate {
  const status = cells.some((cell) => cell !== 0) ? ROW_STATUSES[cells[layout.status]] : undefined;
  return { status, bytes: cells.byteLength, cellAt: (column) => cells[column] };
}

async function* candidates(path: string, layout: Layout, encoding: Encoding): AsyncGenerator<Candidate[]> {
  if (encoding !== "binary") {
    for await (const lines of readLines(path, formatHeader(layout, encoding).length)) {
      yield lines.map((line) => fromLine(line, layout, encoding === "jsonl"));
    }
    return;
  }
  const width = layout.columns.length;
  for await (const bytes of readRecords(path, 8 * width, 4096)) {
    const cells = cellsOf(bytes);
    yield Array.from({ length: cells.length / width }, (_, row) =>
      fromCells(cells.subarray(row * width, (row + 1) * width), layout),
    );
  }
}

/** The file itself is the only account of how far a sweep got, so nothing can fall out of step with it. */
export async function scanRows(
  path: string,
  encoding: Encoding,
  { engine, spec, start, end }: SweepPlan,
): Promise<Intact> {
  const intact: Intact = { rows: 0, bytes: 0, tally: emptyTally(), damaged: false };
  const header = formatHeader(engine.layout, encoding).length;
  const counter = new RowCounter(engine.layout, spec.settings);
  const width = engine.layout.columns.length;
  for await (const batch of candidates(path, engine.layout, encoding)) {
    const next = start + intact.rows;
    const wrong = batch.findIndex(({ status, cellAt }, i) => !status || next + i === end || cellAt(0) !== next + i);
    const rows = wrong < 0 ? batch : batch.slice(0, wrong);
    const cells = new Float64Array(rows.length * width);
    for (const [i, { status, bytes, cellAt }] of rows.entries()) {
      for (const column of counter.columns) cells[i * width + column] = cellAt(column);
      cells[i * width + engine.layout.status] = ROW_STATUSES.indexOf(status as RowStatus);
      intact.bytes += bytes + (intact.rows++ === 0 ? header : 0);
      intact.lastRow = cellAt;
    }
    addTally(intact.tally, counter.count(cells));
    if (wrong >= 0) return { ...intact, damaged: true };
  }
  return intact;
}
