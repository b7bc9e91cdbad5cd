import { ROW_STATUSES } from "../../control/batch.js";
import { formatHeader } from "../../sweep/format.js";
import type { Encoding } from "../../sweep/job.js";
import { cellsOf, emptyTally, type Layout, tallyRow } from "../../sweep/layout.js";
import type { RowStatus } from "../../sweep/types.js";
import { readLines, readRecords } from "./io.js";

/** The whole, consecutive rows at the start of a file that was cut off anywhere. */
export interface Intact {
  rows: number;
  /** Their length with the header's, or 0 without rows. */
  bytes: number;
  tally: number[];
  /** Whether whole lines follow that are not the next rows. */
  damaged: boolean;
}

/** A status of -1 marks something that is not the row expected. */
type Found = readonly [status: number, negative: boolean, bytes: number];

/** A power cut can leave zeros in place of unwritten data. */
function inspectLine(line: string, index: number, layout: Layout, json: boolean): Found {
  const fields = line.split(",", layout.columns.length);
  const whole = fields.length === layout.columns.length && !line.includes("\0");
  if (!whole || fields[0] !== (json ? `{"index":${index}` : `${index}`)) return [-1, false, 0];
  const status = json ? fields[layout.status].slice('"status":"'.length, -1) : fields[layout.status];
  const negative = layout.negative >= 0 && (json ? line.includes(',"negative":1') : fields[layout.negative] === "1");
  return [ROW_STATUSES.indexOf(status as RowStatus), negative, line.length + 1];
}

/** Batches of what stands in the place of each row from `start` on. */
async function* candidates(path: string, layout: Layout, encoding: Encoding, start: number): AsyncGenerator<Found[]> {
  let index = start;
  if (encoding !== "binary") {
    for await (const lines of readLines(path, formatHeader(layout, encoding).length)) {
      yield lines.map((line) => inspectLine(line, index++, layout, encoding === "jsonl"));
    }
    return;
  }
  const width = layout.columns.length;
  for await (const bytes of readRecords(path, 8 * width, 4096)) {
    const cells = cellsOf(bytes);
    yield Array.from({ length: cells.length / width }, (_, row) => {
      const own = cells.subarray(row * width, (row + 1) * width);
      // Zeros would pass for row 0.
      const expected = own[0] === index++ && own.some((cell) => cell !== 0);
      return [expected ? own[layout.status] : -1, own[layout.negative] === 1, 8 * width];
    });
  }
}

/** The file itself is the only account of how far a sweep got, so nothing can fall out of step with it. */
export async function scanRows(
  path: string,
  layout: Layout,
  encoding: Encoding,
  start: number,
  end: number,
): Promise<Intact> {
  const intact: Intact = { rows: 0, bytes: 0, tally: emptyTally(), damaged: false };
  const header = formatHeader(layout, encoding).length;
  for await (const batch of candidates(path, layout, encoding, start)) {
    for (const [status, negative, bytes] of batch) {
      if (!(status in ROW_STATUSES) || start + intact.rows === end) return { ...intact, damaged: true };
      intact.bytes += bytes + (intact.rows++ === 0 ? header : 0);
      tallyRow(intact.tally, status, negative);
    }
  }
  return intact;
}
