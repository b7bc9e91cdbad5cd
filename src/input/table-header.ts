import Papa from "papaparse";
import { type NameFinder, nameFinder } from "../model/names.js";
import { readNumeral } from "./numerals.js";

export interface Header {
  readonly delimiter: string;
  readonly cells: readonly string[];
  /** Its line, counted from 0. */
  readonly index: number;
}

/** Titles and notes may take this many lines above the header. */
const SEARCHED_LINES = 200;

/** Spreadsheets pad cells, and text from the web brings invisible marks. */
function tidy(cell: string): string {
  return cell
    .trim()
    .replace(/^[\u200b-\u200f\u2060]{1,9}|[\u200b-\u200f\u2060]{1,9}$/g, "")
    .trim();
}

/** A cell's text, with the quotes that the parser leaves in place after a leading space taken off. */
export function cellText(cell: string): string {
  const text = tidy(cell);
  return cell[0] === " " && /^".*"$/.test(text) ? tidy(text.slice(1, -1)) : text;
}

/** Finds the name that a heading stands for: in another case too, if only one name fits. */
export function headingFinder(known: readonly string[]): NameFinder {
  const find = nameFinder(known);
  const byLowerCase = new Map<string, string | undefined>();
  for (const name of known) byLowerCase.set(name.toLowerCase(), byLowerCase.has(name.toLowerCase()) ? undefined : name);
  return (heading) => find(heading) ?? byLowerCase.get(heading.toLowerCase());
}

/**
 * The header is the line, split at commas, semicolons or tabs, that has the most known names and no number.
 * Among equals it is the last before the numbers start, since titles stand above it.
 */
export function findHeader(text: string, find: NameFinder): Header | undefined {
  let best: Header | undefined;
  let bestScore = 0;
  for (const [index, line] of text.split("\n", SEARCHED_LINES).entries()) {
    const splits = [",", ";", "\t"].map((delimiter) => ({ delimiter, index, cells: split(line, delimiter) }));
    const scores = splits.map(({ cells }) => score(cells, find));
    const top = Math.max(...scores);
    const header = splits[scores.indexOf(top)];
    if (splits.some(({ cells }) => cells.some(readNumeral)) && !namesOutnumber(header.cells, find)) {
      if (bestScore >= 1) break;
    } else if (top >= 1 ? Math.floor(top) >= Math.floor(bestScore) : top > bestScore) [best, bestScore] = [header, top];
  }
  // A lone column has no delimiter, and its commas belong to the numbers.
  return best?.cells.length === 1 ? { ...best, delimiter: "\t" } : best;
}

function split(line: string, delimiter: string): string[] {
  const { data } = Papa.parse<string[]>(line.slice(0, 100_000), { delimiter, newline: "\n" });
  return (data[0] ?? []).slice(0, 20_000).map(cellText);
}

/** Known names count most. The number of cells breaks ties, so that a header with every name misspelt is still found. */
function score(cells: readonly string[], find: NameFinder): number {
  const filled = cells.filter(Boolean);
  return filled.filter(find).length + (filled.length > 0 ? 1 - 1 / (filled.length + cells.length) : 0);
}

function namesOutnumber(cells: readonly string[], find: NameFinder): boolean {
  return cells.filter(find).length > cells.filter(readNumeral).length;
}
