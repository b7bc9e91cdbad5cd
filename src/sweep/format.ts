import { ROW_STATUSES } from "../control/batch.js";
import type { Trajectory } from "../control/types.js";
import type { Encoding } from "./job.js";
import { columnNames, type Layout } from "./layout.js";

/** The shortest text that reads back as the same number. A missing one is an empty cell. */
function csvNumber(value: number): string {
  if (Number.isNaN(value)) return "";
  return Object.is(value, -0) ? "-0" : String(value);
}

export function jsonNumber(value: number): string {
  return Number.isFinite(value) ? csvNumber(value) : "null";
}

/** A leading apostrophe stops a spreadsheet from running the text as a formula. */
export function csvText(text: string): string {
  const inert = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function formatHeader(layout: Layout, encoding: Encoding): Uint8Array {
  return new TextEncoder().encode(encoding === "csv" ? `${columnNames(layout).map(csvText).join(",")}\n` : "");
}

function trajectoryJson(trajectory: Trajectory): string {
  return JSON.stringify(trajectory, (_, value) => (value instanceof Float64Array ? Array.from(value) : value));
}

/** Text has one line a row. Only JSON Lines has room for trajectories. */
export function formatRows(
  layout: Layout,
  encoding: Encoding,
  cells: Float64Array,
  labelOf?: (index: number) => string,
  trajectories?: readonly Trajectory[],
): Uint8Array {
  if (encoding === "binary") return new Uint8Array(cells.buffer, cells.byteOffset, cells.byteLength);
  const json = encoding === "jsonl";
  const [number, text] = json ? [jsonNumber, JSON.stringify] : [csvNumber, csvText];
  const leads = columnNames(layout).map((name, i) => (json ? `${i ? "," : "{"}${text(name)}:` : i ? "," : ""));
  const statuses = ROW_STATUSES.map((status) => text(status));
  const width = layout.columns.length;
  const lines: string[] = [];
  for (let first = 0; first < cells.length; first += width) {
    let line = "";
    for (let i = 0; i < width; i++) {
      line += leads[i] + (i === layout.status ? statuses[cells[first + i]] : number(cells[first + i]));
    }
    if (labelOf) line += leads[width] + text(labelOf(cells[first]));
    if (json && trajectories) line += `,"trajectory":${trajectoryJson(trajectories[first / width])}`;
    lines.push(line + (json ? "}\n" : "\n"));
  }
  return new TextEncoder().encode(lines.join(""));
}
