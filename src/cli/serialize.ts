import { csvText } from "../sweep/format.js";

type Cell = number | string | boolean | null | undefined;

/** Headings with their cells. */
export type Columns = Readonly<Record<string, ArrayLike<Cell>>>;

/** Typed arrays become arrays, and numbers that are not finite become null. */
export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(
    value,
    (_, item) => (ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item),
    indent,
  );
}

/** Numbers keep every digit, and a missing one is an empty cell. */
export function toCsv(columns: Columns): string {
  const cells = Object.values(columns);
  const lines = [Object.keys(columns).map(csvCell).join(",")];
  for (let row = 0; row < (cells[0]?.length ?? 0); row++) {
    lines.push(cells.map((column) => csvCell(column[row])).join(","));
  }
  return `${lines.join("\n")}\n`;
}

function csvCell(cell: Cell): string {
  if (typeof cell === "string") return csvText(cell);
  return Number.isNaN(cell) ? "" : String(cell ?? "");
}
