import { interleave, rowsLasting, type Trial } from "./interleave.js";
import { errorOf } from "./reference.js";
import { attempt, FEWEST_ROWS, ROUNDS, type Run, type Subject, secondsOfRuns, secondsOfSweep } from "./subject.js";
import type { IntegratorCost } from "./types.js";

const INTEGRATORS = ["auto", "adaptive", "stiff", "rk4"] as const;

/** Each integrator at the default accuracy: one run alone, and the rows of a sweep on one thread. */
export async function measureIntegrators(
  subject: Subject,
  reference: Run | undefined,
  warnings: string[],
): Promise<IntegratorCost[]> {
  const lines: IntegratorCost[] = [];
  const timedLines: IntegratorCost[] = [];
  const trials: Trial[] = [];
  for (const integrator of INTEGRATORS) {
    const options = { integrator };
    const run = attempt(subject, options, integrator, warnings);
    if (!run) continue;
    const { status, steps, errorEstimate } = run;
    const error = errorOf(run, reference, subject.task);
    const line = {
      integrator,
      used: run.integrator,
      status,
      steps,
      error,
      errorEstimate,
      seconds: Number.NaN,
      rowsPerSecond: Number.NaN,
    };
    lines.push(line);
    if (status !== "ok") continue;
    const alone = (count: number): Promise<number> => secondsOfRuns(subject, options, count);
    const swept = (count: number): Promise<number> => secondsOfSweep(subject, options, 1, count);
    const runs = await rowsLasting(subject.seconds / INTEGRATORS.length, 1, alone);
    // A method that ill suits the model can take seconds for one run, and is not asked to fill the lanes.
    const rows = await rowsLasting(subject.seconds, runs > 1 ? FEWEST_ROWS.simulate : 2, swept);
    timedLines.push(line);
    trials.push(
      async () => (await alone(runs)) / runs,
      async () => (await swept(rows)) / rows,
    );
  }
  const timings = await interleave(trials, ROUNDS);
  for (const [i, line] of timedLines.entries()) {
    line.seconds = timings[2 * i].best;
    line.rowsPerSecond = 1 / timings[2 * i + 1].best;
  }
  return lines;
}
