import type { Problem } from "../errors.js";
import { nameFinder, withoutDerivative } from "../model/names.js";

/** A problem and the offset in the file at which it lies. */
export interface Fault {
  readonly problem: Problem;
  readonly offset?: number;
}

/** Where a value and its key lie in the file. */
export interface Span {
  readonly key: number;
  readonly from: number;
  readonly to: number;
  /** Of a scalar: `PLAIN`, `QUOTE_DOUBLE`, `QUOTE_SINGLE`, `BLOCK_FOLDED` or `BLOCK_LITERAL`. */
  readonly style?: string;
}

/** Gives a problem the line and column of an offset in `text`. */
export function placeAt(problem: Problem, text: string, offset: number): Problem {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  const [source] = text.slice(start).split("\n", 1);
  return { ...problem, line, column: offset - start + 1, source };
}

/** The offset in a model file of a problem that knows only its path and its column in an expression. */
export function offsetOf(problem: Problem, text: string, spans: ReadonlyMap<string, Span>): number | undefined {
  const span = spanOf(problem.path ?? "", spans);
  if (!span) return undefined;
  const { source, column, code } = problem;
  if (source !== undefined && column !== undefined) return offsetInScalar(text, span, source, column - 1);
  return code === "bad-type" || code === "not-finite" ? span.from : span.key;
}

/** The span of a path or, if it is missing from the file, of the nearest section that holds it. */
function spanOf(path: string, spans: ReadonlyMap<string, Span>): Span | undefined {
  if (path === "") return undefined;
  const exact = spans.get(path);
  if (exact) return exact;
  const cut = path.lastIndexOf(".");
  if (cut < 0) return undefined;
  // Paths use a state's declared name, where the file may have dX/dt or a typeset spelling.
  const section = path.slice(0, cut + 1);
  const isMeant = nameFinder([path.slice(cut + 1)]);
  for (const [other, span] of spans) {
    if (other.startsWith(section) && isMeant(withoutDerivative(other.slice(section.length)))) return span;
  }
  return spanOf(path.slice(0, cut), spans);
}

/** Folding and quoting move a scalar's characters about, but keep the visible ones in order. */
function offsetInScalar(text: string, { from, to, style }: Span, value: string, index: number): number {
  let offset = style?.startsWith("BLOCK") ? text.indexOf("\n", from) : style === "PLAIN" ? from : from + 1;
  const piece = style === "QUOTE_DOUBLE" ? /\\u[\da-fA-F]{4}|\\.|./sy : style === "QUOTE_SINGLE" ? /''|./sy : /./sy;
  let visible = value.slice(0, index).replace(/\s/g, "").length;
  const atEnd = value.slice(index).trim() === "";
  while (offset < to && !(atEnd && visible === 0)) {
    piece.lastIndex = offset;
    const [found] = piece.exec(text) ?? [" "];
    if (!/^(\s|\\[\snrt])$/.test(found) && visible-- === 0) break;
    offset += found.length;
  }
  return offset;
}
