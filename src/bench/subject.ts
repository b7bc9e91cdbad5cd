import { solve } from "../control/solve.js";
import type { SolveResult } from "../control/types.js";
import type { Model, Overrides } from "../model/types.js";
import type { SolverOptions } from "../run/types.js";
import { simulate } from "../simulation/simulate.js";
import type { SimulateResult } from "../simulation/types.js";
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
