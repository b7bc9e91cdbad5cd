import { tableText } from "../input/workbook/index.js";
import { LIMITS } from "../model/limits.js";
import { readBytes } from "./input-file.js";

/** The text of a CSV file or an .xlsx workbook, for `parseTable`. What had to be guessed is added to `warnings`. */
export function readTableText(path: string, knownNames: readonly string[], warnings: string[]): string {
  return tableText(readBytes(path, LIMITS.tableBytes), knownNames, path, warnings);
}
