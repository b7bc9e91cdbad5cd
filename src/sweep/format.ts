import { ROW_STATUSES } from "../batch/batch.js";
import { csvNumber, csvText } from "../output/csv.js";
import { jsonNumber, toJson } from "../output/json.js";
import type { Trajectory } from "../run/types.js";
import { TextBuffer } from "../runtime/text-buffer.js";
import type { Encoding } from "./job.js";
import { columnNames, type Layout } from "./layout.js";

const encoder = new TextEncoder();
const utf8 = (text: string): Uint8Array => encoder.encode(text);

export function formatHeader(layout: Layout, encoding: Encoding): Uint8Array {
  return utf8(encoding === "csv" ? `${columnNames(layout).map(csvText).join(",")}\n` : "");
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
  const leads = columnNames(layout).map((name, i) => utf8(json ? `${i ? "," : "{"}${text(name)}:` : i ? "," : ""));
  const statuses = ROW_STATUSES.map((status) => utf8(text(status)));
  const [missing, ending] = [number(Number.NaN), json ? "}\n" : "\n"].map(utf8);
  const width = layout.columns.length;
  const buffer = new TextBuffer(cells.length * (json ? 32 : 16));
  let label = { text: "", bytes: utf8(text("")) };
  for (let first = 0; first < cells.length; first += width) {
    for (let i = 0; i < width; i++) {
      const cell = cells[first + i];
      buffer.add(leads[i]);
      if (i === layout.status) buffer.add(statuses[cell]);
      else if (Number.isFinite(cell)) buffer.addNumber(cell);
      else buffer.add(Number.isNaN(cell) ? missing : utf8(number(cell)));
    }
    if (labelOf) {
      const latest = labelOf(cells[first]);
      if (latest !== label.text) label = { text: latest, bytes: utf8(text(latest)) };
      buffer.add(leads[width]);
      buffer.add(label.bytes);
    }
    if (json && trajectories) buffer.add(utf8(`,"trajectory":${toJson(trajectories[first / width])}`));
    buffer.add(ending);
  }
  return buffer.content();
}
