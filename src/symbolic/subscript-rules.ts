// Finds the rule behind the subscripts of formulas that are otherwise alike. A rule is checked against every one of them.
import type { Index } from "../model/scope.js";

export interface Subscript {
  /** From 1. */
  readonly place: number;
  readonly index: Index;
}

/** A column of subscripts is the same in every row, or it is a variable plus an offset. */
export type Term = { readonly fixed: Subscript } | { readonly variable: number; readonly offset: number };

/** The values that a variable takes: all from `from` to `to`, perhaps but for one, or but for another variable's. */
export interface Range {
  readonly index: Index;
  readonly from: number;
  readonly to: number;
  readonly except?: Term;
}

export interface Rule {
  readonly terms: readonly Term[];
  /** One for each variable. The rows are all their combinations, once each. */
  readonly ranges: readonly Range[];
}

/** Only the first `free` columns may bring in a variable. */
export function ruleOf(rows: readonly (readonly Subscript[])[], free = Infinity): Rule | undefined {
  const [first] = rows;
  const columns: number[] = [];
  const terms: Term[] = [];
  for (const [column, { place }] of first.entries()) {
    const follows = (other: number): boolean =>
      rows.every((row) => row[column].place - row[other].place === place - first[other].place);
    const variable = columns.findIndex(follows);
    if (rows.every((row) => row[column].place === place)) terms.push({ fixed: first[column] });
    else if (variable >= 0) terms.push({ variable, offset: place - first[columns[variable]].place });
    else if (column < free) terms.push({ variable: columns.push(column) - 1, offset: 0 });
    else return undefined;
  }
  const ranges = rangesOf(
    rows.map((row) => columns.map((column) => row[column].place)),
    columns.map((column) => first[column].index),
  );
  return ranges && { terms, ranges };
}

function rangesOf(points: readonly (readonly number[])[], indices: readonly Index[]): Range[] | undefined {
  if (new Set(points.map(String)).size < points.length) return undefined;
  const box = indices.map((index, k): Range => {
    const values = points.map((point) => point[k]);
    return { index, from: values.reduce((a, b) => Math.min(a, b)), to: values.reduce((a, b) => Math.max(a, b)) };
  });
  const volume = box.reduce((product, { from, to }) => product * (to - from + 1), 1);
  const [first, second] = box;
  // At an end too, so that the rows of a matrix without its diagonal all have one form.
  const size = first?.index.labels.length;
  if (box.length === 1 && points.length === size - 1) {
    const place = (size * (size + 1)) / 2 - points.reduce((sum, [value]) => sum + value, 0);
    return [{ index: first.index, from: 1, to: size, except: { fixed: { place, index: first.index } } }];
  }
  if (volume === points.length) return box;
  const isSquare = box.length === 2 && first.from === second.from && first.to === second.to;
  if (!isSquare || points.length !== volume - Math.sqrt(volume) || points.some(([i, j]) => i === j)) return undefined;
  return [first, { ...second, except: { variable: 0, offset: 0 } }];
}
