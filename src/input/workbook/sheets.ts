import { InputError } from "../../errors.js";
import { LIMITS, overLimit } from "../../model/limits.js";
import { visitPart } from "./archive.js";

// Reads the cells of an .xlsx file (ECMA-376, part 1, section 18). Spreadsheet libraries are asynchronous or run to
// megabytes, and a model's tables are read by `readModel`, which is synchronous.

export interface Sheet {
  readonly name: string;
  /** One line a row, with tabs between the cells, so that a line's number is that of its row. */
  readonly text: string;
}

/** What the cells of every sheet refer to. */
interface Workbook {
  readonly archive: Uint8Array;
  readonly strings: readonly string[];
  /** By the number of a cell's style. */
  readonly showsDate: readonly boolean[];
  /** The day from which dates are counted, in milliseconds. */
  readonly epoch: number;
}

const DAY_MS = 86_400_000;
/** The format's own limits. */
const [MOST_ROWS, MOST_COLUMNS] = [2 ** 20, 2 ** 14];

/** The visible sheets that hold anything, in order. Nothing if the archive is no workbook. */
export function readSheets(archive: Uint8Array): Sheet[] | undefined {
  const parts = new Map<string | undefined, string>();
  visitPart(archive, "xl/_rels/workbook.xml.rels", {
    open(element, attributes) {
      const { Id, Type = "", Target = "" } = attributes();
      const path = Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`;
      if (element === "Relationship") parts.set(Id, path).set(Type.split("/").at(-1), path);
    },
  });
  const listed: { name: string; path: string }[] = [];
  let epoch = Date.UTC(1899, 11, 30);
  visitPart(archive, "xl/workbook.xml", {
    open(element, attributes) {
      const { name = "", id, state = "visible", date1904 } = attributes();
      if (element === "sheet" && state === "visible") listed.push({ name, path: parts.get(id) ?? "" });
      if (date1904 === "1" || date1904 === "true") epoch = Date.UTC(1904, 0, 1);
    },
  });
  if (listed.length === 0) return undefined;
  const strings = readStrings(archive, parts.get("sharedStrings") ?? "");
  const workbook = { archive, strings, showsDate: readDateStyles(archive, parts.get("styles") ?? ""), epoch };
  return listed
    .map(({ name, path }) => ({ name, text: readSheet(workbook, path) }))
    .filter(({ text }) => /\S/.test(text));
}

function readStrings(archive: Uint8Array, path: string): string[] {
  const strings: string[] = [];
  let runs: string[] = [];
  visitPart(archive, path, {
    close(element, text) {
      if (element === "t") runs.push(text);
      // A guide to pronunciation is not part of the text.
      if (element === "rPh") runs.pop();
      if (element !== "si") return;
      strings.push(runs.join(""));
      runs = [];
    },
  });
  return strings;
}

/** A date is stored as a number of days, and only its style tells it from one. */
function readDateStyles(archive: Uint8Array, path: string): boolean[] {
  const codes = new Map<number, string>();
  const styles: boolean[] = [];
  let inCellStyles = false;
  visitPart(archive, path, {
    open(element, attributes) {
      inCellStyles ||= element === "cellXfs";
      const { numFmtId, formatCode = "" } = attributes();
      const format = Number(numFmtId);
      if (element === "numFmt") codes.set(format, formatCode);
      if (element === "xf" && inCellStyles) styles.push(isDateFormat(format, codes.get(format)));
    },
    close(element) {
      inCellStyles &&= element !== "cellXfs";
    },
  });
  return styles;
}

/** The ranges of the built-in formats that show a date or a time of day. */
const BUILT_IN_DATES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
];

function isDateFormat(id: number, code?: string): boolean {
  if (code === undefined) return BUILT_IN_DATES.some(([first, last]) => id >= first && id <= last);
  // Quoted text, escaped letters and colours such as [Red] are no part of a date.
  return /[dmyhs]/i.test(code.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, ""));
}

interface Cell {
  readonly type?: string;
  readonly style: number;
  value: string;
  formula?: string;
}

function readSheet(workbook: Workbook, path: string): string {
  const lines: string[] = [];
  let cells: string[] = [];
  let cell: Cell = { style: 0, value: "" };
  let [row, column, length] = [0, 0, 0];
  visitPart(workbook.archive, path, {
    open(element, attributes) {
      if (element === "row") [row, column, cells] = [Number(attributes().r ?? row + 1), 0, []];
      if (element !== "c") return;
      const { r: reference, t: type, s: style = 0 } = attributes();
      column = reference ? columnOf(reference) : column + 1;
      if (!(row <= MOST_ROWS && column <= MOST_COLUMNS)) throw new RangeError("a cell lies outside the sheet");
      cell = { type, style: Number(style), value: "" };
    },
    close(element, text) {
      if (element === "v" || element === "t") cell.value += text;
      else if (element === "f") cell.formula = text;
      else if (element === "c" && (cell.value || cell.formula)) cells[column - 1] = asField(cellText(workbook, cell));
      else if (element === "row") {
        lines[row - 1] = cells.join("\t");
        length += lines[row - 1].length;
        if (length > LIMITS.tableBytes) throw new InputError(overLimit("bytes in a table", LIMITS.tableBytes));
      }
    },
  });
  return lines.join("\n");
}

/** 28 for `AB7`. */
function columnOf(reference: string): number {
  return [...reference.replace(/\d+$/, "")].reduce((column, letter) => 26 * column + parseInt(letter, 36) - 9, 0);
}

function cellText({ strings, showsDate, epoch }: Workbook, { type = "n", style, value, formula }: Cell): string {
  if (type === "s") return strings[Number(value)] ?? "";
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  if (type !== "n") return value;
  // A file that a program wrote may hold formulas that no spreadsheet has yet computed.
  if (value === "") return `=${formula}`;
  const date = showsDate[style] ? new Date(epoch + Math.round(Number(value) * DAY_MS)).toJSON() : null;
  if (date) return date.replace(/T00:00:00.000Z|\.\d+Z/, "");
  // In text, the point of 1.234 could part thousands. Here it cannot, which a fourth decimal shows.
  return String(Number(value)).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, "$&0");
}

function asField(text: string): string {
  const line = text.replace(/_x000D_|[\p{Cc}\u2028\u2029]/gu, " ");
  return line.includes('"') ? `"${line.replaceAll('"', '""')}"` : line;
}
