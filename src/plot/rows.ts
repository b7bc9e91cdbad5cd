import { InputError } from "../errors.js";
import { unknownName } from "../model/suggest.js";
import { succeeded } from "../output/status.js";
import type { SweepResult } from "../sweep/types.js";
import { extent } from "./axis.js";

/** What a picture needs of a sweep. */
export type SweepRows = Pick<SweepResult, "varied" | "columns"> & Partial<Pick<SweepResult, "task" | "measures">>;

/** A column, with NaN in the rows that did not succeed, so that they are never drawn as answers. */
export function trustedColumn({ columns }: SweepRows, name: string): Float64Array {
  const numeric = Object.keys(columns).filter((key) => key !== "status" && typeof columns[key][0] !== "string");
  if (!numeric.includes(name)) throw new InputError(unknownName(String(name), numeric, "show", "column"));
  return Float64Array.from(columns[name], (value, row) =>
    succeeded(columns.status[row]) && value !== null ? value : Number.NaN,
  );
}

/** The measures if there are any, else the objective, else the final states. */
export function defaultColumns({ columns, task, measures = [] }: SweepRows): string[] {
  if (measures.length > 0) return measures;
  const names = Object.keys(columns);
  if (names.includes("objective") && Number.isFinite(extent([columns.objective])[0])) return ["objective"];
  if (task === "reproduction") return ["R0"];
  if (task === "equilibria") return ["stable", "found"];
  return names.filter((name) => name.startsWith("final."));
}

export function failureNotes({ columns: { status } }: SweepRows, fate: string): string[] {
  const failed = status.filter((each) => !succeeded(each)).length;
  return failed > 0 ? [`${failed} of ${status.length} rows did not succeed, and are ${fate}.`] : [];
}

/** The distinct finite values, in order. */
export function levelsOf(values: ArrayLike<number>): number[] {
  return [...new Set(Array.from(values))].filter(Number.isFinite).sort((a, b) => a - b);
}
