import { simulate } from "../control/simulate.js";
import { solve } from "../control/solve.js";
import type { SimulateResult, SolveResult, SolverOptions } from "../control/types.js";
import type { Model, Overrides } from "../model/types.js";
import type { BenchTask } from "./types.js";

export const ROUNDS = 3;

/** What is measured, and the length of a sample. */
export interface Subject {
  readonly model: Model;
  readonly set: Overrides;
  readonly task: BenchTask;
  readonly seconds: number;
}

export type Run = SimulateResult | SolveResult;

export function runOnce({ model, set, task }: Subject, options: SolverOptions = {}): Run {
  return (task === "solve" ? solve : simulate)(model, { ...options, set });
}
