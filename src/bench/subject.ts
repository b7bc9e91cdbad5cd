import { resolveValues } from "../compile/values.js";
import { solve } from "../control/solve.js";
import type { SolveResult } from "../control/types.js";
import { InputError } from "../errors.js";
import { checkModel } from "../model/check.js";
import type { Model, Overrides } from "../model/types.js";
import type { SolverOptions } from "../run/types.js";
import { simulate } from "../simulation/simulate.js";
import type { SimulateResult } from "../simulation/types.js";
import { sweepChunks } from "../sweep/sweep.js";
import { timed } from "./interleave.js";
import type { BenchTask } from "./types.js";

export const ROUNDS = 3;
/** Simulations are cheap enough always to fill the lanes. One solve may take seconds. */
export const FEWEST_ROWS = { simulate: 64, solve: 2 };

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

/** One run or, if the model cannot take these options, a warning that `what` is not timed. */
export function attempt(subject: Subject, options: SolverOptions, what: string, warnings: string[]): Run | undefined {
  try {
    return runOnce(subject, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const warning = `${what} is not timed: ${error.problems[0].message}.`;
    if (!warnings.includes(warning)) warnings.push(warning);
    return undefined;
  }
}

export async function secondsOfRuns(subject: Subject, options: SolverOptions, count: number): Promise<number> {
  const { seconds } = await timed(() => {
    for (let i = 0; i < count; i++) runOnce(subject, options);
  });
  return seconds;
}

export async function secondsOfSweep(
  subject: Subject,
  options: SolverOptions,
  threads: number,
  count: number,
): Promise<number> {
  const { model, task } = subject;
  const checked = checkModel(model);
  // A range of no width gives copies of the model as it stands, so every row is known to succeed.
  const { name } = checked.states[0];
  const [value] = resolveValues(checked, subject.set).initial;
  const vary = { [name]: count > 1 ? { from: value, to: value, count } : [value] };
  const set = Object.fromEntries(Object.entries(subject.set).filter(([other]) => other !== name));
  const { seconds } = await timed(async () => {
    for await (const _chunk of sweepChunks(model, { ...options, task, set, vary, threads }));
  });
  return seconds;
}
