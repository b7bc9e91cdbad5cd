import { escapeText } from "../symbolic/latex-names.js";
import { GREEK } from "../symbolic/spelling.js";
import { type Span, spansOf, type Text } from "./text.js";

export type TableCell = Text | number | boolean | null | undefined;

export interface PaperTable {
  readonly caption: Text;
  /** The headings come first. */
  readonly rows: readonly (readonly TableCell[])[];
}

/** A floating table cannot break across pages. */
const MOST_ROWS_ON_A_PAGE = 40;
const DIGITS = 4;

/** The signs that pdfLaTeX knows only as mathematics. */
const SIGNS: ReadonlyMap<string, string> = new Map([
  ...GREEK.map(([name, letter]): [string, string] => [letter, `\\${name}`]),
  ...Object.entries({ "−": "-", "·": "\\cdot", "×": "\\times", "±": "\\pm", "≤": "\\le", "≥": "\\ge" }),
  ...Object.entries({ "∫": "\\int", "∞": "\\infty", "⁻": "^{-}", "⁺": "^{+}" }),
  ...[..."⁰¹²³⁴⁵⁶⁷⁸⁹"].map((sign, digit): [string, string] => [sign, `^{${digit}}`]),
  ...[..."₀₁₂₃₄₅₆₇₈₉"].map((sign, digit): [string, string] => [sign, `_{${digit}}`]),
]);

/** A table to `\input`. It needs no package, unless it is longer than a page. */
export function latexTable({ caption, rows }: PaperTable): string {
  const [headings, ...body] = rows;
  const columns = headings.map((_, i) => (body.some((row) => typeof row[i] === "number") ? "r" : "l")).join("");
  // The empty group keeps a first cell such as "[0, 1]" or "*" from being read as part of the line break before it.
  const line = (row: readonly TableCell[]): string =>
    `${row
      .map(latexCell)
      .join(" & ")
      .replace(/^\s*[[*]/, "{}$&")} \\\\`;
  const head = ["\\hline", line(headings), "\\hline"];
  const title = `\\caption{${latexText(caption)}}`;
  const lines =
    body.length > MOST_ROWS_ON_A_PAGE
      ? [
          "% Needs \\usepackage{longtable}.",
          `\\begin{longtable}{${columns}}`,
          ...[`${title} \\\\`, ...head, "\\endfirsthead", ...head, "\\endhead"],
          ...[...body.map(line), "\\hline", "\\end{longtable}"],
        ]
      : [
          ...["\\begin{table}", "\\centering", title, `\\begin{tabular}{${columns}}`, ...head],
          ...[...body.map(line), "\\hline", "\\end{tabular}", "\\end{table}"],
        ];
  return `${lines.join("\n")}\n`;
}

function latexCell(cell: TableCell): string {
  if (typeof cell === "number") return latexNumber(cell);
  if (typeof cell === "boolean") return cell ? "yes" : "no";
  return cell === null || cell === undefined ? "--" : latexText(cell);
}

function latexNumber(value: number): string {
  if (Number.isNaN(value)) return "--";
  if (!Number.isFinite(value)) return value > 0 ? "$\\infty$" : "$-\\infty$";
  const size = Math.abs(value);
  // A whole part is kept whole, so that a year or a count stays exact.
  if (size === 0 || (size >= 1e-3 && size < 1e7))
    return `$${size >= 10 ** DIGITS ? Math.round(value) : Number(value.toPrecision(DIGITS))}$`;
  const [mantissa, exponent] = value.toExponential(DIGITS - 1).split("e");
  return `$${Number(mantissa)}\\times 10^{${Number(exponent)}}$`;
}

function latexText(text: Text): string {
  return spansOf(text).map(latexSpan).join("");
}

function latexSpan({ text, italic, script }: Span): string {
  const letters = [...text.replace(/[\p{Cc}\s]+/gu, " ")]
    .map((letter) => {
      if (SIGNS.has(letter)) return `\\ensuremath{${SIGNS.get(letter)}}`;
      return italic && /[A-Za-z]/.test(letter) ? `\\ensuremath{${letter}}` : escapeText(letter);
    })
    .join("");
  return script ? `\\text${script}script{${letters}}` : letters;
}
