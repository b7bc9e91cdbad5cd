import { resolveValues } from "../compile/values.js";
import { InputError } from "../errors.js";
import { checkModel } from "../model/check.js";
import { succeeded } from "../output/status.js";
import type { SolverOptions } from "../run/types.js";
import { sweepChunks } from "../sweep/sweep.js";
import { interleave, rowsLasting, type Trial, timed } from "./interleave.js";
import { ROUNDS, runOnce, type Subject } from "./subject.js";
import type { Throughput } from "./types.js";

/** A sample on several threads is this many times longer, because it includes starting them. */
const LONGER = 10;
/** Simulations are cheap enough always to fill the lanes. One solve may take seconds. */
const FEWEST_ROWS = { simulate: 64, solve: 2 };

async function secondsOfSweep(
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

/** One thread, then `threads`, then for a solve the classic sweep on one, all interleaved. */
export async function measureThroughput(
  subject: Subject,
  steps: number,
  threads: number,
  warnings: string[],
): Promise<Throughput[]> {
  const { task } = subject;
  const lines: Throughput[] = [];
  const trials = new Map<Throughput, Trial>();
  for (const method of task === "solve" ? (["auto", "classic"] as const) : [undefined]) {
    const options = { steps, ...(method && { method }) };
    const outcome = probe(subject, options, warnings);
    if (!outcome) continue;
    const alone = (count: number): Promise<number> => secondsOfSweep(subject, options, 1, count);
    const rows = succeeded(outcome.status) ? await rowsLasting(subject.seconds, FEWEST_ROWS[task], alone) : 0;
    for (const count of new Set([1, method === "classic" ? 1 : threads])) {
      const rates = { rowsPerSecond: Number.NaN, stepsPerSecond: Number.NaN };
      const line = { task, ...(method && { method }), threads: count, ...outcome, ...rates };
      const size = count > 1 ? LONGER * count * rows : rows;
      lines.push(line);
      if (rows > 0) trials.set(line, async () => (await secondsOfSweep(subject, options, count, size)) / size);
    }
  }
  const timings = await interleave([...trials.values()], ROUNDS);
  for (const [i, line] of [...trials.keys()].entries()) {
    line.rowsPerSecond = 1 / timings[i].best;
    if (task === "simulate") line.stepsPerSecond = steps / timings[i].best;
  }
  return lines;
}

function probe(
  subject: Subject,
  options: SolverOptions,
  warnings: string[],
): Pick<Throughput, "status" | "iterations"> | undefined {
  try {
    const run = runOnce(subject, options);
    return { status: run.status, ...("iterations" in run && { iterations: run.iterations }) };
  } catch (error) {
    if (options.method !== "classic" || !(error instanceof InputError)) throw error;
    warnings.push(`Only auto is timed: ${error.problems[0].message}.`);
    return undefined;
  }
}
