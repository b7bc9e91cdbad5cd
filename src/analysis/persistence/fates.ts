import type { Report } from "../../run/progress.js";
import type { Field } from "../field/field.js";
import { type Flow, LOOSE_TOLERANCE } from "../runs/flow.js";
import { timeScales } from "../runs/time-scales.js";
import { approachesBoundary } from "./heteroclinic.js";
import type { Fate, Judge, Window } from "./judge.js";

export interface Fates {
  readonly fates: Fate[];
  readonly horizon: number;
  /** How many runs had a negative population at some time. */
  readonly negative: number;
}

/** How closely an oscillation must keep its ranges: a cycle at once, an irregular one when it has had ample time. */
const PERIODIC = 0.01;
const IRREGULAR = 0.15;
/** Each leg makes a run this many times as long, up to this many settling times. Its last quarter is watched. */
const [GROWTH, MOST_SETTLINGS] = [3, 3 ** 8];
/** Steps times states for each start, after which runs that have not settled are given up; more with a given horizon. */
const [WORK, WORK_WITH_HORIZON] = [1e5, 2e6];
/** A run whose trough is this share of the threshold is examined for a heteroclinic cycle without waiting for its end. */
const DEEP_TROUGH = 1e-30;
/** Rows between two reports of progress. */
const ROWS_AT_ONCE = 64;

/** Runs the starts in legs, and drops each run once its fate is clear. Without delays a leg goes on from the last. */
export function findFates(
  field: Field,
  flow: Flow,
  judge: Judge,
  starts: readonly Float64Array[],
  report: Report,
  horizon?: number,
): Fates {
  const { settling, first } = timeScales(
    field,
    judge.known.map(({ equilibrium }) => equilibrium),
  );
  const from = field.values.start;
  const last = horizon ?? MOST_SETTLINGS * settling;
  const windows: Window[][] = starts.map(() => []);
  const fates: Fate[] = [];
  const judged = (row: number, tolerance: number): Fate => judge.fate(windows[row][0], windows[row][1], tolerance);
  let budget = starts.length * (horizon ? WORK_WITH_HORIZON : WORK);
  const workOf = (rows: readonly number[]): number =>
    rows.reduce((sum, row) => sum + (windows[row][0]?.steps ?? 0) * field.size, 0);
  const examined = new Set<number>();
  const examine = (rows: readonly number[], duration: number): void => {
    for (const chunk of chunksOf(rows.filter((row) => fates[row].kind === "undecided"))) {
      const runs = flow.paths(
        chunk.map((row) => ({ start: starts[row], from, duration })),
        LOOSE_TOLERANCE,
      );
      for (const [k, run] of runs.entries()) fates[chunk[k]] = approachesBoundary(field, run) ?? fates[chunk[k]];
      for (const row of chunk) examined.add(row);
    }
  };
  let open = [...starts.keys()];
  let time = 0;
  for (
    let next = Math.min(first, last / GROWTH ** 2);
    open.length > 0 && time < last && GROWTH * workOf(open) <= budget;
  ) {
    const done = field.delayed ? 0 : time;
    for (const rows of chunksOf(open)) {
      report("runs settled", starts.length - open.length, starts.length);
      const duration = next - done;
      const skip = Math.max(0, duration - next / 4);
      const legs = rows.map((row) => ({ start: done > 0 ? windows[row][0].final : starts[row], from, duration, skip }));
      for (const [k, window] of flow.ranges(legs, LOOSE_TOLERANCE).entries()) {
        windows[rows[k]].unshift(window);
        fates[rows[k]] = judged(rows[k], next > 2 * settling ? IRREGULAR : PERIODIC);
      }
    }
    budget -= workOf(open);
    time = next;
    const isDue = (row: number): boolean =>
      windows[row][0].ending === "underflow" || (!examined.has(row) && judge.dips(windows[row], DEEP_TROUGH));
    examine(open.filter(isDue), time);
    // An oscillation may yet die out or break away until the slowest rate has had its time.
    const isEarly = time < 0.999 * Math.min(last, settling);
    open = open.filter(
      (row) =>
        windows[row][0].ending === "ok" &&
        (fates[row].kind === "undecided" || (isEarly && fates[row].kind === "cycle")),
    );
    next = GROWTH * time < 0.999 * last ? GROWTH * time : last;
  }
  for (const row of open) fates[row] = judged(row, time < settling / 10 ? 0 : IRREGULAR);
  examine(
    open.filter((row) => judge.dips(windows[row], 1)),
    time,
  );
  return { fates, horizon: time, negative: windows.filter((legs) => legs.some(({ negative }) => negative)).length };
}

function chunksOf(rows: readonly number[]): number[][] {
  return Array.from({ length: Math.ceil(rows.length / ROWS_AT_ONCE) }, (_, k) =>
    rows.slice(k * ROWS_AT_ONCE, (k + 1) * ROWS_AT_ONCE),
  );
}
