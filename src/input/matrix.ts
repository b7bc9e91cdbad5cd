// Reads the numbers of an indexed value from a file: a list or a matrix, with or without headings and row labels.
import Papa from "papaparse";
import { InputError, type Problem } from "../errors.js";
import type { Index } from "../model/scope.js";
import { show, unknownName } from "../model/suggest.js";
import { Convention, readNumeral } from "./numerals.js";
import { cellText, headingFinder } from "./table-header.js";

/** In the order in which they are tried. NumPy and MATLAB write blanks. */
const DELIMITERS = ["\t", ";", ",", " "];

interface Cell {
  readonly text: string;
  readonly line: number;
}

/** A file's cells, without its title. */
interface Grid {
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  readonly delimiter: string;
}

/** The cells of the numbers, and what the file calls their rows and columns. */
interface Block {
  readonly cells: readonly (readonly Cell[])[];
  readonly rowLabels?: readonly string[];
  readonly columnLabels?: readonly string[];
}

export interface MatrixRequest {
  /** One index for a list, or those of the rows and the columns. */
  readonly indices: readonly Index[];
  /** A list may be the column of this name in a wider table. */
  readonly column: string;
  readonly isColumnRequired: boolean;
  readonly file: string;
}

/** Throws an `InputError` unless the file holds exactly one number for each element. */
export function parseMatrix(text: string, request: MatrixRequest): number[] | number[][] {
  const { indices, file } = request;
  const lines = text.split("\n");
  const fail = (problem: Problem): never => {
    throw new InputError({ ...problem, file, source: problem.line ? lines[problem.line - 1] : undefined });
  };
  const grids = DELIMITERS.map((delimiter) => gridOf(lines, delimiter));
  const numerals = ({ rows }: Grid): number => rows.flat().filter((cell) => readNumeral(cell.text)).length;
  // A wrong delimiter may give the right shape too, but not with numbers in it.
  const fitting = grids.flatMap((grid) => {
    const block = indices.length === 1 ? listIn(grid, request) : matrixIn(grid, indices);
    return block?.cells.flat().some((cell) => readNumeral(cell.text)) ? { ...block, delimiter: grid.delimiter } : [];
  });
  if (fitting.length === 0) {
    return fail(
      misfit(
        grids.reduce((best, grid) => (numerals(grid) > numerals(best) ? grid : best)),
        request,
      ),
    );
  }
  const [{ cells, rowLabels, columnLabels, delimiter }] = fitting;
  const numbers = numbersOf(cells, new Convention(delimiter), fail);
  const rows = orderOf(indices[0], rowLabels, fail).map((row) => numbers[row]);
  if (indices.length === 1) return rows.flat();
  const columns = orderOf(indices[1], columnLabels, fail);
  return rows.map((row) => columns.map((column) => row[column]));
}

function gridOf(lines: readonly string[], delimiter: string): Grid {
  const split = (line: string): string[] => {
    const spaced = delimiter === " " ? line.trim().replace(/\s+/g, " ") : line;
    return (Papa.parse<string[]>(spaced, { delimiter, newline: "\n" }).data[0] ?? []).map(cellText);
  };
  const filled = lines
    .map((line, i) => (line.startsWith("#") ? [] : split(line)).map((text) => ({ text, line: i + 1 })))
    .filter((row) => row.some(({ text }) => text !== ""));
  const first = filled.findIndex((row) => row.some(({ text }) => readNumeral(text)));
  const body = first < 0 ? [] : filled.slice(first);
  const used = new Set(body.flatMap((row) => row.flatMap(({ text }, column) => (text ? column : []))));
  const isUsed = (_: unknown, column: number): boolean => used.has(column);
  const header = filled[first - 1]?.filter(isUsed).map(({ text }) => text) ?? [];
  return { header, rows: body.map((row) => row.filter(isUsed)), delimiter };
}

/** Whether the texts number the values of an index, from 0 or 1, or are its labels. */
function enumerates(texts: readonly string[], { labels }: Index): boolean {
  const isCount = (from: number): boolean => texts.every((text, i) => text === String(from + i));
  const isListed = (): boolean => new Set([...texts, ...labels]).size === labels.length;
  return (
    texts.length === labels.length && (isCount(0) || isCount(1) || (new Set(texts).size === texts.length && isListed()))
  );
}

const textsOf = (cells: readonly Cell[]): string[] => cells.map(({ text }) => text);
const areWords = (texts: readonly string[]): boolean => !texts.some(readNumeral);

/** Numbers are taken for headings or row labels only on good evidence, since a file of the wrong size must not fit. */
function matrixIn(grid: Grid, [down, across]: readonly Index[]): Block | undefined {
  const [height, width] = [down.labels.length, across.labels.length];
  const { header, rows } = grid.rows.length === height + 1 ? withNumberedHeadings(grid, across) : grid;
  if (rows.length !== height || rows.some((row) => row.length !== rows[0].length)) return undefined;
  // R leaves the heading of its row names out.
  const headings = header.length === rows[0].length - 1 ? ["", ...header] : header;
  const columns = rows[0].map((_, place) => ({ place, texts: textsOf(rows.map((row) => row[place])) }));
  const isNumbering =
    headings.length === columns.length &&
    height > 1 &&
    (grid.header !== header || headings[0] === "" || enumerates(columns[0].texts, down));
  const isAside = ({ place, texts }: (typeof columns)[number]): boolean =>
    columns.length > width && (areWords(texts) || (place === 0 && isNumbering));
  const [aside, kept] = [columns.filter(isAside), columns.filter((column) => !isAside(column))];
  if (kept.length !== width) return undefined;
  return {
    cells: rows.map((row) => kept.map(({ place }) => row[place])),
    rowLabels: (aside.find(({ texts }) => texts.some(headingFinder(down.labels))) ?? aside[0])?.texts,
    columnLabels: headings.length === columns.length ? kept.map(({ place }) => headings[place]) : undefined,
  };
}

/** Headings that are numbers, such as ages, rise from a corner that is not one, or are the index's own labels. */
function withNumberedHeadings(grid: Grid, across: Index): Grid {
  const [top, ...rows] = grid.rows;
  const header = textsOf(top);
  const [corner, ...numbers] = header.map((text) => readNumeral(text)?.value ?? NaN);
  const rise =
    Number.isNaN(corner) && numbers.length > 1 && numbers.every((value, i) => i === 0 || value > numbers[i - 1]);
  const areLabels = across.places !== undefined && String(header) === String(across.labels);
  const hasHeader = grid.header.filter(Boolean).length > 1;
  return !hasHeader && (rise || areLabels) ? { ...grid, header, rows } : grid;
}

function listIn(grid: Grid, { indices: [index], column, isColumnRequired }: MatrixRequest): Block | undefined {
  const { header, rows } = grid;
  const place = header.includes(column) ? header.indexOf(column) : header.findIndex(headingFinder([column]));
  if (place >= 0 && rows.length === index.labels.length) {
    // R leaves the heading of its row names out.
    const at = place + Math.max(0, rows[0].length - header.length);
    const others = rows[0].map((_, other) => rows.map((row) => row[other]?.text ?? "")).toSpliced(at, 1);
    const rowLabels =
      others.find((texts) => texts.some((text) => !readNumeral(text) && index.places?.has(text))) ??
      others.find((texts) => enumerates(texts, index));
    return { cells: rows.map((row) => [row[at] ?? { text: "", line: row[0].line }]), rowLabels };
  }
  if (isColumnRequired) return undefined;
  const single: Index = { name: column, labels: [column] };
  const upright = matrixIn(grid, [index, single]);
  const lying = upright ? undefined : matrixIn(grid, [single, index]);
  return upright ?? (lying && { cells: lying.cells[0].map((cell) => [cell]), rowLabels: lying.columnLabels });
}

function misfit({ header, rows }: Grid, { indices, column, isColumnRequired }: MatrixRequest): Problem {
  if (isColumnRequired && !header.some(headingFinder([column])))
    return unknownName(column, header, undefined, "column");
  const ragged = rows.find((row) => row.length !== rows[rows.length - 1].length);
  if (ragged) {
    const message = `this row has ${ragged.length} cells, and the last has ${rows[rows.length - 1].length}`;
    return { code: "bad-row", line: ragged[0].line, message, hint: "Give every row the same cells." };
  }
  const [down, across] = indices.map(({ labels }) => labels.length);
  const wanted = across ? `${down} rows of ${across} numbers` : `${down} numbers`;
  const found = rows.length > 0 ? `${rows.length} rows of ${rows[0].length} cells` : "none";
  const hint = across
    ? `Give a row for each value of ${indices[0].name} and a column for each of ${indices[1].name}. Headings and row labels are optional.`
    : `Give one for each value of ${indices[0].name}, in a row or a column. In a wider table, pick its heading with "column".`;
  return { code: "bad-length", message: `expected ${wanted}, not ${found}`, hint };
}

function numbersOf(cells: Block["cells"], convention: Convention, fail: (problem: Problem) => never): number[][] {
  const numerals = cells.map((row) =>
    row.map(({ text, line }) => {
      const numeral = readNumeral(text);
      if (text === "")
        fail({ code: "missing", line, message: "a cell of this row is empty", hint: "Write 0 for none." });
      if (!numeral) return fail({ code: "bad-value", line, message: `expected a finite number, not ${show(text)}` });
      if (!numeral.doubtful) convention.learn(numeral);
      return { ...numeral, line };
    }),
  );
  return numerals.map((row) =>
    row.map(({ value, doubtful, line }) => {
      const isDecimal = !doubtful || convention.isDecimal(doubtful);
      const whole = Math.round(value * 1000);
      if (isDecimal !== undefined) return isDecimal ? value : whole;
      const hint = "Leave out the marks between thousands, or give the decimal a fourth digit.";
      return fail({ code: "ambiguous", line, message: `a number of this row could be ${value} or ${whole}`, hint });
    }),
  );
}

/** For each value of the index, its place in the file: by label where the file uses the index's, or else in order. */
function orderOf(index: Index, given: readonly string[] | undefined, fail: (problem: Problem) => never): number[] {
  const { labels, places } = index;
  const find = headingFinder(given ?? []);
  const found = places ? labels.map((label) => find(label)) : [];
  // Labels that are numbers may meet a file's row numbers by chance.
  const isByLabel = found.every(Boolean) ? found.length > 0 : found.some((text) => text && !readNumeral(text));
  if (!given || !isByLabel) return labels.map((_, i) => i);
  const absent = labels[found.indexOf(undefined)];
  const hint = "Spell the labels alike in the model and the file.";
  if (absent) fail({ code: "missing", message: `the file has labels of ${index.name}, but not "${absent}"`, hint });
  const placeOf = new Map(given.map((text, i) => [text, i]));
  return found.map((text) => placeOf.get(text as string) as number);
}
