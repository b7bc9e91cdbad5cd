// Text for people. Files and --json keep every digit.

/** Rounds to `digits` significant digits, with an exponent only for the very large or small. */
export function formatNumber(value: number | null | undefined, digits = 6): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "-";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? rounded.toExponential() : String(rounded);
}

export type Cell = string | number | null | undefined;

/** Lines up rows in columns, text to the left and numbers to the right. The first row is usually the headings. */
export function formatTable(rows: readonly (readonly Cell[])[], indent = "  "): string {
  const texts = rows.map((row) => row.map((cell) => (typeof cell === "string" ? cell : formatNumber(cell))));
  const widths: number[] = [];
  const numeric: boolean[] = [];
  for (const [i, row] of texts.entries()) {
    for (const [j, text] of row.entries()) {
      widths[j] = Math.max(widths[j] ?? 0, text.length);
      numeric[j] ||= typeof rows[i][j] === "number";
    }
  }
  const pad = (text: string, j: number): string => (numeric[j] ? text.padStart(widths[j]) : text.padEnd(widths[j]));
  return texts.map((row) => (indent + row.map(pad).join("  ")).trimEnd()).join("\n");
}

/** Joins the parts of a summary with blank lines, leaving out those that are absent. */
export function paragraphs(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

export function formatWarnings(warnings: readonly string[]): string {
  return warnings.map((warning) => `warning: ${warning}`).join("\n");
}

/** Replaces the control characters with which a model's name or a label could drive the terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, "\ufffd");
}
