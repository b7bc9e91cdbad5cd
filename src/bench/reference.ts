import { succeeded } from "../output/status.js";
import { type Run, runOnce, type Subject } from "./subject.js";
import type { BenchTask } from "./types.js";

/** The reference run takes the first of these that it can reach. */
const ACCURACIES = { simulate: [1e-11, 1e-8], solve: [1e-8, 1e-7] };

export function findReference(subject: Subject, warnings: string[]): Run | undefined {
  const accuracies = ACCURACIES[subject.task];
  for (const accuracy of accuracies) {
    const run = runOnce(subject, { accuracy });
    if (succeeded(run.status)) return run;
  }
  warnings.push(`No ${subject.task} reached an accuracy of ${accuracies.at(-1)}, so its errors are only estimated.`);
  return undefined;
}

/** A state is measured against its largest size, so that one which dies out does not decide the figure. */
export function errorOf(run: Run, reference: Run | undefined, task: BenchTask): number {
  if (!reference || run.status === "diverged") return Number.NaN;
  const gap = (value: number, wanted: number, size: number): number =>
    value === wanted ? 0 : Math.abs(value - wanted) / size;
  const { objective, final, states } = reference;
  const largest = (name: string): number => states[name].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return Math.max(
    // A smaller gap says only that the two runs have much the same grid.
    reference.errorEstimate,
    Number.isNaN(objective) ? 0 : gap(run.objective, objective, Math.abs(objective)),
    ...(task === "simulate" ? Object.keys(final) : []).map((name) => gap(run.final[name], final[name], largest(name))),
  );
}
