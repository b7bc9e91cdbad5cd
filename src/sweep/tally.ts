import { ROW_STATUSES } from "../batch/batch.js";
import { Detail, Setting } from "../layout/index.js";
import { formatCount } from "../output/count.js";
import { succeeded } from "../output/status.js";
import { kernelSettings } from "../run/options.js";
import type { Settings } from "./job.js";
import type { Layout } from "./layout.js";
import type { RowStatus, StatusCounts } from "./types.js";

/** Counts of rows: by status, those in which a population turned negative, and those that `steps` left too coarse. */
export type Tally = Record<RowStatus | "negative" | "coarse", number>;

export function emptyTally(): Tally {
  return Object.fromEntries([...ROW_STATUSES, "negative", "coarse"].map((key) => [key, 0])) as Tally;
}

export function addTally(total: Tally, part: Partial<Tally>): Tally {
  for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += part[key] ?? 0;
  return total;
}

/** Counts one row. `cellAt` gives its cells by column, and is asked only for diagnostics. */
export type RowCounter = (tally: Tally, status: RowStatus, cellAt: (column: number) => number) => void;

export function rowCounter({ columns, status: first }: Layout, { task, steps, accuracy }: Settings): RowCounter {
  const [negative, error] = ["negative", "errorEstimate"].map((name) => columns.indexOf(name, first));
  const target = kernelSettings(task === "solve", { accuracy }, Detail.Summary)[Setting.Accuracy];
  return (tally, status, cellAt) => {
    tally[status]++;
    if (negative >= 0 && cellAt(negative) === 1) tally.negative++;
    if (steps !== undefined && succeeded(status) && !(cellAt(error) <= target)) tally.coarse++;
  };
}

export function rowsIn(tally: Tally): number {
  return ROW_STATUSES.reduce((sum, status) => sum + tally[status], 0);
}

export function countsOf(tally: Tally): StatusCounts {
  return Object.fromEntries(
    ROW_STATUSES.filter((status) => tally[status] > 0).map((status) => [status, tally[status]]),
  );
}

const CONCERNS: Partial<Record<keyof Tally, string>> = {
  "not-converged": "ended as not-converged: run one of them alone to see which target it missed",
  diverged: "ended as diverged: run one of them alone to see which equation fails and when",
  infeasible: "ended as infeasible: no control was found that meets their constraints",
  invalid: "ended as invalid: their values are impossible, such as a negative lag or min above max",
  negative: "had a population turn negative",
  coarse: "missed the accuracy on the given steps: raise steps, or leave it out",
};

export function warningsOf(tally: Tally): string[] {
  return (Object.keys(CONCERNS) as (keyof Tally)[])
    .filter((key) => tally[key] > 0)
    .map((key) => `${formatCount(tally[key])} of ${formatCount(rowsIn(tally))} rows ${CONCERNS[key]}`);
}
