import { parseModel } from "../../src/input/parse-model.js";
import type { Model } from "../../src/model/types.js";
import { models } from "../../src/models/index.js";
import { isWanted, type Settings } from "./suite.js";

/** A model and the values of one parameter, which batches go through again and again. */
export interface Workload {
  readonly name: string;
  readonly text: string;
  readonly model: Model;
  /** Appears in the equations, and not in initial values, bounds, times or lags. */
  readonly varied: string;
  /** The model's own value first, then steps of 2%. */
  readonly values: readonly number[];
}

/** The built-ins that come from papers, each with the parameter that its batches vary. */
export const VARIED: Readonly<Record<string, string>> = {
  "toxic-fishery": "r",
  pesticides: "Q",
  "delayed-toxicant": "Q0",
  sundarbans: "r1",
  wetland: "r",
};

export function workloadOf(name: string, source: string | Model, varied: string): Workload {
  const text = typeof source === "string" ? source : JSON.stringify(source);
  const model = parseModel(text);
  const values = Array.from({ length: 8 }, (_, i) => Number(model.parameters?.[varied]) * (1 + 0.02 * i));
  return { name, text, model, varied, values };
}

export function builtIns(settings: Settings): Workload[] {
  const wanted = Object.entries(VARIED).filter(([name]) => isWanted(settings, name));
  return wanted.map(([name, varied]) => workloadOf(name, models(name).text, varied));
}

export function valuesFor({ values }: Workload, rows: number): Float64Array {
  return Float64Array.from({ length: rows }, (_, row) => values[row % values.length]);
}

/** Gompertz prey, and a predator with an Ivlev response and a power-law death rate. */
export function transcendental(): Workload {
  const model: Model = {
    states: { x: 4, y: 1 },
    parameters: { r: 0.8, K: 10, a: 1.1, b: 0.3, e: 0.6, d: 0.3, theta: 1.3 },
    definitions: { eaten: "a*(1 - exp(-b*x))*y" },
    equations: { x: "r*x*log(K/x) - eaten", y: "e*eaten - d*y^theta" },
    time: { end: 20 },
    objective: { sense: "maximize", terminal: "x + y" },
  };
  return workloadOf("exp-log-pow", model, "r");
}
