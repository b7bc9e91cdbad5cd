import { ROW_STATUSES } from "../batch/batch.js";
import { formatCount } from "../output/count.js";
import { succeeded } from "../output/status.js";
import { accuracyOf } from "../run/options.js";
import type { Settings } from "./job.js";
import type { Layout } from "./layout.js";
import type { RowStatus, StatusCounts } from "./types.js";

/**
 * What is counted besides the statuses: rows in which a population turned negative, those that `steps` left too coarse,
 * those in which a population underflowed, and those whose starts disagreed. No cell shows the last two, so a resume
 * cannot count them in the rows it keeps.
 */
const REMARKS = ["negative", "coarse", "underflow", "disagreed"] as const;

export type Tally = Record<RowStatus | (typeof REMARKS)[number], number>;

export function emptyTally(): Tally {
  return Object.fromEntries([...ROW_STATUSES, ...REMARKS].map((key) => [key, 0])) as Tally;
}

export function addTally(total: Tally, part: Partial<Tally>): Tally {
  for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += part[key] ?? 0;
  return total;
}

const SUCCEEDED = ROW_STATUSES.map(succeeded);

/** Counts rows, from their cells. */
export class RowCounter {
  /** The columns that it reads besides `status`. */
  readonly columns: readonly number[];
  private readonly negative: number;
  private readonly error: number;
  private readonly accuracy: number;

  constructor(
    private readonly layout: Layout,
    { task, steps, accuracy }: Settings,
  ) {
    this.negative = layout.columns.indexOf("negative", layout.status);
    // Without `steps`, a row that misses the accuracy says so in its status.
    this.error = steps === undefined ? -1 : layout.columns.indexOf("errorEstimate", layout.status);
    this.accuracy = accuracyOf({ accuracy }, task === "solve");
    this.columns = [this.negative, this.error].filter((column) => column >= 0);
  }

  count(cells: Float64Array): Tally {
    const { layout, negative, error, accuracy } = this;
    const width = layout.columns.length;
    const byStatus = ROW_STATUSES.map(() => 0);
    const tally = emptyTally();
    for (let first = 0; first < cells.length; first += width) {
      const status = cells[first + layout.status];
      byStatus[status]++;
      if (negative >= 0 && cells[first + negative] === 1) tally.negative++;
      if (error >= 0 && SUCCEEDED[status] && !(cells[first + error] <= accuracy)) tally.coarse++;
    }
    for (const [i, status] of ROW_STATUSES.entries()) tally[status] = byStatus[i];
    return tally;
  }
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
  invalid: "ended as invalid: their values are impossible, such as a negative lag; run one of them alone to see why",
  negative: "had a population turn negative",
  underflow: "had a population underflow to 0 that would have grown again: run one that ends at 0 alone to see when",
  disagreed: "had starts that disagreed, and show the best optimum found: to look for a better one, raise starts",
  coarse: "missed the accuracy on the given steps: raise steps, or leave it out",
};

export function warningsOf(tally: Tally): string[] {
  return (Object.keys(CONCERNS) as (keyof Tally)[])
    .filter((key) => tally[key] > 0)
    .map((key) => `${formatCount(tally[key])} of ${formatCount(rowsIn(tally))} rows ${CONCERNS[key]}`);
}
