import { InputError } from "../errors.js";
import type { Expression } from "../model/expression.js";
import { parseFormula } from "../model/formula.js";
import { badOption, isMapping } from "../model/options.js";
import { show, unknownName } from "../model/suggest.js";
import type { CheckedModel } from "../model/types.js";
import type { Noise } from "./noise.js";
import type { FitOptions } from "./types.js";

/** The cells that hold a number, in order of time. `time`, `column` and `value` have one entry for each. */
export interface Observations {
  readonly columns: readonly { readonly name: string; readonly expression: Expression }[];
  readonly time: readonly number[];
  /** Indices into `columns`. */
  readonly column: readonly number[];
  readonly value: readonly number[];
  readonly warnings: readonly string[];
}

/** The headings that the data may have. The first is that of the times, which is `t` if the model has its own `time`. */
export function dataHeadings(model: CheckedModel, observe: FitOptions["observe"] = {}): string[] {
  const observable = [...Object.keys(observe), ...[...model.states, ...model.definitions].map(({ name }) => name)];
  return [...new Set([observable.includes("time") ? "t" : "time", "t", ...observable])];
}

export function readObservations(model: CheckedModel, { data, observe = {} }: FitOptions, noise: Noise): Observations {
  if (!isMapping(observe)) throw badOption("observe", 'columns with expressions, as in { cases: "beta*S*I" }', observe);
  const table = readColumns(data);
  const headings = dataHeadings(model, observe);
  const times = takeTimes(table, table.has(headings[0]) ? headings[0] : "t");
  const absent = Object.keys(observe).find((name) => !table.has(name));
  if (absent !== undefined) throw new InputError(unknownName(absent, [...table.keys()], "observe", "column"));

  const warnings: string[] = [];
  const columns: { name: string; expression: Expression }[] = [];
  const cells: { time: number; column: number; value: number }[] = [];
  for (const [name, values] of table) {
    if (!headings.includes(name)) throw new InputError(unknownColumn(name, headings));
    if (values.every(Number.isNaN)) {
      warnings.push(`The column ${name} holds no observation, so it is left out.`);
      continue;
    }
    const expression = parseFormula(model, Object.hasOwn(observe, name) ? observe[name] : name, `observe.${name}`);
    const column = columns.push({ name, expression }) - 1;
    for (const [row, value] of values.entries()) {
      if (Number.isNaN(value)) continue;
      checkCell(name, row, times[row], value, noise);
      cells.push({ time: times[row], column, value });
    }
  }
  if (cells.length === 0) {
    const hint = "Name a column after a state or definition, or say with observe what it measures.";
    throw new InputError({ code: "missing", path: "data", message: "there is no observation", hint });
  }
  cells.sort((a, b) => a.time - b.time);
  const [time, column, value] = (["time", "column", "value"] as const).map((key) => cells.map((cell) => cell[key]));
  return { columns, time, column, value, warnings };
}

function unknownColumn(name: string, headings: readonly string[]): InputError["problems"][number] {
  const problem = unknownName(name, headings, "data", "column");
  return { ...problem, hint: `${problem.hint ?? ""} Or say with observe what it measures.`.trim() };
}

/** Numbers by heading, all of one length, with NaN for what is missing. */
function readColumns(data: unknown): Map<string, number[]> {
  const isRows = Array.isArray(data) && data.every(isMapping);
  if (!isRows && !isMapping(data))
    throw badOption("data", "columns, as in { time: [1, 2], N: [10, 14] }, or rows", data);
  const given: [string, unknown][] = isRows
    ? [...new Set(data.flatMap(Object.keys))].map((name) => [name, data.map((row) => row[name])])
    : Object.entries(data);
  const table = new Map<string, number[]>();
  for (const [name, cells] of given) {
    const path = `data.${name}`;
    if (!Array.isArray(cells) && !ArrayBuffer.isView(cells)) throw badOption(path, "a list of numbers", cells);
    const values = Array.from(cells as ArrayLike<unknown>, (cell, row) => {
      if (typeof (cell ?? 0) === "number" && cell !== Infinity && cell !== -Infinity)
        return (cell ?? Number.NaN) as number;
      throw new InputError({
        code: "bad-value",
        path,
        message: `expected a finite number in row ${row + 1}, not ${show(cell)}`,
      });
    });
    const [[first, { length }] = [name, values]] = table;
    if (values.length !== length) {
      throw new InputError({
        code: "bad-row",
        path,
        message: `it has ${values.length} rows, but ${first} has ${length}`,
      });
    }
    table.set(name, values);
  }
  return table;
}

function takeTimes(table: Map<string, number[]>, heading: string): number[] {
  const times = table.get(heading);
  if (!times)
    throw new InputError({ code: "missing", path: "data", message: "expected a column of times, headed time or t" });
  table.delete(heading);
  if (table.has("t")) {
    throw new InputError({
      code: "duplicate",
      path: "data",
      message: "time and t are both columns of times",
      hint: "Keep one.",
    });
  }
  return times;
}

function checkCell(name: string, row: number, time: number, value: number, { demands }: Noise): void {
  if (Number.isNaN(time)) {
    throw new InputError({
      code: "missing",
      path: "data.time",
      message: `row ${row + 1} has an observation but no time`,
    });
  }
  if (!demands || demands.holds(value)) return;
  const message = `it is ${value} at time ${time}, but this noise needs ${demands.what}`;
  throw new InputError({ code: "bad-value", path: `data.${name}`, message, hint: demands.hint });
}
