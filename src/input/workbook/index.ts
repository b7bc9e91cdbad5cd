import { InputError } from "../../errors.js";
import { show } from "../../model/suggest.js";
import { findHeader, headingFinder } from "../table-header.js";
import { decodeText } from "../text.js";
import { readSheets, type Sheet } from "./sheets.js";

const ZIP_SIGNATURE = [0x50, 0x4b, 0x03, 0x04];
/** Of .xls files, and of .xlsx files that have a password. */
const COMPOUND_SIGNATURE = [0xd0, 0xcf, 0x11, 0xe0];

/**
 * The text of a table file, for `parseTable`: as `decodeText` gives it or, for an .xlsx workbook, that of the sheet
 * whose header has most of `knownNames`. The main entry point must not import this.
 */
export function tableText(
  bytes: Uint8Array,
  knownNames: readonly string[],
  file?: string,
  warnings: string[] = [],
): string {
  const startsWith = (signature: readonly number[]): boolean => signature.every((byte, i) => bytes[i] === byte);
  if (startsWith(COMPOUND_SIGNATURE)) throw unreadable("this is an .xls workbook, or one with a password", file);
  if (!startsWith(ZIP_SIGNATURE)) return decodeText(bytes, file, warnings);
  const sheets = sheetsOf(bytes, file);
  const find = headingFinder(knownNames);
  const scores = sheets.map(({ text }) => findHeader(text, find)?.cells.filter(find).length ?? 0);
  const chosen = sheets[scores.indexOf(Math.max(...scores))];
  if (sheets.length > 1) {
    const others = sheets.filter((sheet) => sheet !== chosen).map(({ name }) => show(name));
    warnings.push(`the table is read from the sheet ${show(chosen.name)}, not from ${others.join(" or ")}`);
  }
  return chosen?.text ?? "";
}

function sheetsOf(bytes: Uint8Array, file?: string): Sheet[] {
  let sheets: Sheet[] | undefined;
  try {
    sheets = readSheets(bytes);
  } catch (error) {
    if (error instanceof InputError) throw new InputError({ ...error.problems[0], file });
    throw unreadable("this workbook is damaged or incomplete", file);
  }
  if (!sheets) throw unreadable("this archive is not an .xlsx workbook", file);
  return sheets;
}

function unreadable(message: string, file?: string): InputError {
  const hint = "Open it in a spreadsheet, and save it as .xlsx or CSV.";
  return new InputError({ code: "bad-encoding", file, message, hint });
}
