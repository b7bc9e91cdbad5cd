import { succeeded } from "../output/status.js";
import { interleave, rowsLasting, type Trial, timed } from "./interleave.js";
import { ROUNDS, type Run, runOnce, type Subject } from "./subject.js";
import type { GridCost } from "./types.js";

const STEPS = [25, 50, 100, 200, 400, 800, 1600];
/** The reference run takes the first of these that it can reach. */
const ACCURACIES = { simulate: [1e-11, 1e-8], solve: [1e-8, 1e-7] };

function findReference(subject: Subject, warnings: string[]): Run | undefined {
  const accuracies = ACCURACIES[subject.task];
  for (const accuracy of accuracies) {
    const run = runOnce(subject, { accuracy });
    if (succeeded(run.status)) return run;
  }
  warnings.push(`No ${subject.task} reached an accuracy of ${accuracies.at(-1)}, so its errors are only estimated.`);
  return undefined;
}

/** A state is measured against its largest size, so that one which dies out does not decide the figure. */
function errorOf(run: Run, reference: Run, withStates: boolean): number {
  const gap = (value: number, wanted: number, size: number): number =>
    value === wanted ? 0 : Math.abs(value - wanted) / size;
  const { objective, final, states } = reference;
  const largest = (name: string): number => states[name].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return Math.max(
    // A smaller gap says only that the two runs have much the same grid.
    reference.errorEstimate,
    Number.isNaN(objective) ? 0 : gap(run.objective, objective, Math.abs(objective)),
    ...(withStates ? Object.keys(final) : []).map((name) => gap(run.final[name], final[name], largest(name))),
  );
}

/** Error against time, on fixed grids and on the one that ecosweep chooses. */
export async function measureGrids(subject: Subject, warnings: string[]): Promise<GridCost[]> {
  const { task } = subject;
  const reference = findReference(subject, warnings);
  const lines: GridCost[] = [];
  const trials = new Map<GridCost, Trial>();
  for (const options of [...STEPS.map((steps) => ({ steps })), {}]) {
    const run = runOnce(subject, options);
    const { steps, status, errorEstimate } = run;
    const error = reference && status !== "diverged" ? errorOf(run, reference, task === "simulate") : Number.NaN;
    const line = { task, steps, automatic: !("steps" in options), status, error, errorEstimate, seconds: Number.NaN };
    lines.push(line);
    if (!succeeded(run.status)) continue;
    const repeat = async (count: number): Promise<number> => {
      const { seconds } = await timed(() => {
        for (let i = 0; i < count; i++) runOnce(subject, options);
      });
      return seconds;
    };
    const count = await rowsLasting(subject.seconds / STEPS.length, 1, repeat);
    trials.set(line, async () => (await repeat(count)) / count);
  }
  const timings = await interleave([...trials.values()], ROUNDS);
  for (const [i, line] of [...trials.keys()].entries()) line.seconds = timings[i].best;
  return lines;
}
