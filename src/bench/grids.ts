import { succeeded } from "../output/status.js";
import { interleave, rowsLasting, type Trial } from "./interleave.js";
import { errorOf } from "./reference.js";
import { attempt, ROUNDS, type Run, type Subject, secondsOfRuns } from "./subject.js";
import type { GridCost } from "./types.js";

const STEPS = [25, 50, 100, 200, 400, 800, 1600];

/** Error against time, on fixed grids and with the steps that ecosweep chooses. */
export async function measureGrids(
  subject: Subject,
  reference: Run | undefined,
  warnings: string[],
): Promise<GridCost[]> {
  const { task } = subject;
  const lines: GridCost[] = [];
  const trials = new Map<GridCost, Trial>();
  for (const options of [...STEPS.map((steps) => ({ steps })), {}]) {
    const run = attempt(subject, options, "A fixed grid", warnings);
    if (!run) continue;
    const { steps, status, errorEstimate } = run;
    const error = errorOf(run, reference, task);
    const line = { task, steps, automatic: !("steps" in options), status, error, errorEstimate, seconds: Number.NaN };
    lines.push(line);
    if (!succeeded(run.status)) continue;
    const repeat = (count: number): Promise<number> => secondsOfRuns(subject, options, count);
    const count = await rowsLasting(subject.seconds / STEPS.length, 1, repeat);
    trials.set(line, async () => (await repeat(count)) / count);
  }
  const timings = await interleave([...trials.values()], ROUNDS);
  for (const [i, line] of [...trials.keys()].entries()) line.seconds = timings[i].best;
  return lines;
}
