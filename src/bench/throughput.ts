import { succeeded } from "../output/status.js";
import { interleave, rowsLasting, type Trial } from "./interleave.js";
import { attempt, FEWEST_ROWS, ROUNDS, type Subject, secondsOfSweep } from "./subject.js";
import type { Throughput } from "./types.js";

/** A sample on several threads is this many times longer, because it includes starting them. */
const LONGER = 10;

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
    const run = attempt(subject, options, method === "classic" ? method : "A fixed grid", warnings);
    if (!run) continue;
    const outcome = { status: run.status, ...("iterations" in run && { iterations: run.iterations }) };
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
