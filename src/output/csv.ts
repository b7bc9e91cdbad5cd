type Cell = number | string | boolean | null | undefined;

/** Headings with their cells. */
export type Columns = Readonly<Record<string, ArrayLike<Cell>>>;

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

/** The shortest text that reads back as the same number. A missing one is an empty cell. */
export function csvNumber(value: number): string {
  if (Number.isNaN(value)) return "";
  return Object.is(value, -0) ? "-0" : String(value);
}

/** A leading apostrophe stops a spreadsheet from running the text as a formula. */
export function csvText(text: string): string {
  const inert = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
