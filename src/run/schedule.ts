import { createEvaluator } from "../compile/evaluate.js";
import { Graph } from "../compile/graph.js";
import { Lowering } from "../compile/lower.js";
import type { Values } from "../compile/values.js";
import { InputError } from "../errors.js";
import { childrenOf, type Expression } from "../model/expression.js";
import { parseFormula } from "../model/formula.js";
import { badOption, isMapping } from "../model/options.js";
import { unknownName } from "../model/suggest.js";
import type { CheckedModel, Formula } from "../model/types.js";
import type { ControlTable, Schedule } from "./types.js";

export type Formulas = readonly (readonly [control: string, value: Expression])[];

export function isTable(schedule: Schedule): schedule is ControlTable {
  return typeof schedule.time === "object" && isMapping(schedule.controls);
}

function refuse(path: string, message: string, hint?: string): never {
  throw new InputError({ code: "bad-schedule", path, message, hint });
}

function entriesOf<T>(model: CheckedModel, mapping: Readonly<Partial<Record<string, T>>>, path: string): [string, T][] {
  if (!isMapping(mapping)) throw badOption(path, "an expression for each control, or the result of a solve", mapping);
  const names = model.controls.map(({ name }) => name);
  const unknown = Object.keys(mapping).filter((name) => !names.includes(name));
  if (unknown.length > 0) throw new InputError(unknown.map((name) => unknownName(name, names, path)));
  return Object.entries(mapping).filter((entry): entry is [string, T] => entry[1] !== undefined);
}

/** With `feedback`, the expressions may use the current states too. */
export function readFormulas(model: CheckedModel, schedule: Schedule, path: string, feedback: boolean): Formulas {
  const definitions = new Map(model.definitions.map(({ name, value }) => [name, value]));
  const barred = new Set([...model.controls, ...(feedback ? [] : model.states)].map(({ name }) => name));
  return entriesOf(model, schedule as Record<string, Formula>, path).map(([control, formula]) => {
    const expression = parseFormula(model, formula, `${path}.${control}`);
    const parts = new Set([expression]);
    for (const part of parts) {
      if (part.kind === "delay" || (part.kind === "name" && barred.has(part.name))) {
        const allowed = feedback ? "t, parameters and the current states" : "t and parameters";
        refuse(
          `${path}.${control}`,
          `it may depend on ${allowed}, but not on ${part.kind === "delay" ? "a delay" : `"${part.name}"`}`,
        );
      }
      const definition = part.kind === "name" && definitions.get(part.name);
      for (const child of definition ? [definition] : childrenOf(part)) parts.add(child);
    }
    return [control, expression];
  });
}

/** The scheduled controls at each of `time`. */
export function evaluateFormulas(
  model: CheckedModel,
  formulas: Formulas,
  values: Values,
  time: Float64Array,
  states: readonly Float64Array[],
): Record<string, Float64Array> {
  const graph = new Graph();
  const inputs = new Map(["", ...model.states.map(({ name }) => name)].map((name) => [name, graph.input()]));
  const parameters = new Map(model.parameters.map(({ name }, i) => [name, graph.constant(values.parameters[i])]));
  const lowering = new Lowering(graph, model, {
    time: inputs.get("") as number,
    variable: (name) => (parameters.get(name) ?? inputs.get(name)) as number,
    delayed: () => graph.zero,
  });
  const outputs = formulas.map(([, expression]) => lowering.lower(expression));
  const evaluate = createEvaluator(graph, [...inputs.values()], outputs);
  const columns = formulas.map(() => new Float64Array(time.length));
  for (let k = 0; k < time.length; k++) {
    const results = evaluate([time[k], ...states.map((state) => state[k])]);
    for (const [i, column] of columns.entries()) column[k] = results[i];
  }
  return Object.fromEntries(formulas.map(([control], i) => [control, columns[i]]));
}

/** Checks a table and lays it out as the kernel reads it. */
export function packTable(model: CheckedModel, { time, controls }: ControlTable, path: string): Float64Array {
  const nodes = time?.length;
  const numbers = (column: ArrayLike<number>, where: string): ArrayLike<number> => {
    if (column?.length !== nodes) refuse(where, `expected ${nodes} values, one for each time`);
    const bad = Array.from(column).findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw badOption(`${where}[${bad}]`, "a finite number", column[bad]);
    return column;
  };
  if (!(nodes >= 2)) refuse(`${path}.time`, "expected a list of at least two times");
  const table = new Float64Array(nodes * (model.controls.length + 1)).fill(Number.NaN);
  table.set(numbers(time, `${path}.time`));
  for (let k = 1; k < nodes; k++) {
    if (time[k] < time[k - 1])
      refuse(`${path}.time`, `${time[k]} comes after ${time[k - 1]}`, "Times must not decrease.");
  }
  for (const [control, column] of entriesOf(model, controls, `${path}.controls`)) {
    table.set(
      numbers(column, `${path}.controls.${control}`),
      nodes * (1 + model.controls.findIndex(({ name }) => name === control)),
    );
  }
  return table;
}
