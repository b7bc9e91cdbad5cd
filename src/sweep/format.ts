import { ROW_STATUSES } from "../batch/batch.js";
import { csvNumber, csvText } from "../output/csv.js";
import { jsonNumber, toJson } from "../output/json.js";
import type { Trajectory } from "../run/types.js";
import type { Encoding } from "./job.js";
import { columnNames, type Layout } from "./layout.js";

export function formatHeader(layout: Layout, encoding: Encoding): Uint8Array {
  return new TextEncoder().encode(encoding === "csv" ? `${columnNames(layout).map(csvText).join(",")}\n` : "");
}

/** Collects UTF-8. Joining strings instead keeps every piece alive to the end, which doubles the cost of a row. */
class TextBuffer {
  private readonly encoder = new TextEncoder();
  private bytes: Uint8Array;
  private length = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  add(text: string): void {
    if (this.length + 3 * text.length > this.bytes.length) this.grow(3 * text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) {
        this.length += this.encoder.encodeInto(text, bytes.subarray(length)).written;
        return;
      }
      bytes[length + i] = code;
    }
    this.length += text.length;
  }

  content(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  private grow(extra: number): void {
    const larger = new Uint8Array(2 * (this.length + extra));
    larger.set(this.content());
    this.bytes = larger;
  }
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
  const buffer = new TextBuffer(cells.length * (json ? 32 : 16));
  for (let first = 0; first < cells.length; first += width) {
    for (let i = 0; i < width; i++) {
      buffer.add(leads[i]);
      buffer.add(i === layout.status ? statuses[cells[first + i]] : number(cells[first + i]));
    }
    if (labelOf) buffer.add(leads[width] + text(labelOf(cells[first])));
    if (json && trajectories) buffer.add(`,"trajectory":${toJson(trajectories[first / width])}`);
    buffer.add(json ? "}\n" : "\n");
  }
  return buffer.content();
}
