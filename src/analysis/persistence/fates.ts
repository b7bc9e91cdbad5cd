import type { Interval } from "../equilibria/types.js";
import type { Field } from "../field/field.js";
import { modulus } from "../linear/complex.js";
import { named } from "../linear/vectors.js";
import type { Fate, Judge } from "./judge.js";
import type { Runner, Window } from "./runs.js";
import type { Outcome } from "./types.js";

export interface Fates {
  readonly fates: Fate[];
  readonly horizon: number;
  /** How many runs had a negative population at some time. */
  readonly negative: number;
}

/** How closely an oscillation must keep its ranges: a cycle at once, an irregular one when it has had ample time. */
const PERIODIC = 0.01;
const IRREGULAR = 0.15;

/** The time in which the slowest approach to or departure from an equilibrium runs its course. */
function settlingTime(field: Field, judge: Judge): number {
  const times = judge.known.flatMap(({ equilibrium }) => {
    const leading = equilibrium.eigenvalues.find((root) => modulus(root) > 0);
    return leading ? [leading.re === 0 ? 60 / modulus(leading) : 20 / Math.abs(leading.re)] : [];
  });
  const lags = field.delays.map(({ lag }) => 40 * lag);
  return Math.max(...lags, ...(times.length > 0 ? times : [field.values.end - field.values.start]));
}

/**
 * Runs the starts in legs, each three times as long as those before, and drops each run once its fate is clear.
 * Without delays a leg goes on from the last, so a stiff start does not set the grid for the whole run.
 */
export function findFates(
  field: Field,
  runner: Runner,
  judge: Judge,
  starts: readonly Float64Array[],
  horizon?: number,
): Fates {
  const settling = settlingTime(field, judge);
  const last = horizon ?? 81 * settling;
  const windows: Window[][] = starts.map(() => []);
  const fates: Fate[] = [];
  const judged = (row: number, tolerance: number): Fate => judge.fate(windows[row][0], windows[row][1], tolerance);
  const resumable = !field.delayed;
  let open = [...starts.keys()];
  let time = 0;
  let next = Math.min(last, settling) / (resumable ? 27 : 3);
  while (runner.stepsFor(starts, next) > 5000) next /= 3;
  while (open.length > 0 && time < last) {
    const resumed = resumable && time > 0;
    const from = open.map((row) => (resumed ? windows[row][0].final : starts[row]));
    const duration = resumed ? next - time : next;
    const peaks = open.flatMap((row) =>
      windows[row].slice(0, 1).map(({ range }) => Float64Array.from(range, ({ max }) => max)),
    );
    const steps = runner.stepsFor([...from, ...peaks], duration);
    if (time > 0 && !runner.affords(open.length, steps)) break;
    const results = runner.run(from, duration, Math.min(duration, next / 4), steps);
    for (const [k, row] of open.entries()) {
      windows[row].unshift(results[k]);
      fates[row] = judged(row, next > 2 * settling ? IRREGULAR : PERIODIC);
    }
    time = next;
    // An oscillation may yet die out or break away until the slowest rate has had its time.
    const early = time < 0.999 * Math.min(last, settling);
    open = open.filter((row) => {
      const { diverged, negative, trusted } = windows[row][0];
      if (resumable && !trusted && (diverged || negative)) return false;
      return fates[row].kind === "undecided" || (early && fates[row].kind === "cycle");
    });
    next = 3 * time < 0.999 * last ? 3 * time : last;
  }
  for (const row of open) fates[row] = judged(row, time < settling / 10 ? 0 : IRREGULAR);
  return {
    fates,
    horizon: time,
    negative: windows.filter((legs) => legs.some(({ negative, trusted }) => negative && trusted)).length,
  };
}

export function hull(ranges: readonly (readonly Interval[])[]): Interval[] {
  return ranges[0].map((_, i) => ({
    min: ranges.reduce((least, range) => Math.min(least, range[i].min), Infinity),
    max: ranges.reduce((most, range) => Math.max(most, range[i].max), -Infinity),
  }));
}

function isAlike(a: Fate, b: Fate): boolean {
  if (a.kind !== b.kind) return false;
  if (a.root && b.root) {
    const onContinuum = a.root.tangents.length > 0 && b.root.tangents.length > 0;
    return a.root === b.root || (onContinuum && a.root.face.join() === b.root.face.join());
  }
  if (a.kind !== "cycle") return true;
  const overlap = a.range.every(
    ({ min, max }, i) => a.extinct.includes(i) || (min <= b.range[i].max && max >= b.range[i].min),
  );
  return overlap && a.extinct.join() === b.extinct.join();
}

/** Groups the runs by their fate, commonest first. `outcome` gives each run's group. */
export function groupFates(
  names: readonly string[],
  fates: readonly Fate[],
  starts: readonly Float64Array[],
): { outcomes: Outcome[]; outcome: number[] } {
  const groups: number[][] = [];
  for (const [row, fate] of fates.entries()) {
    const group = groups.find(([first]) => isAlike(fates[first], fate));
    if (!group?.push(row)) groups.push([row]);
  }
  groups.sort((a, b) => b.length - a.length);
  const outcome = new Array<number>(fates.length);
  const outcomes = groups.map((rows, index): Outcome => {
    const { kind, root, extinct } = fates[rows[0]];
    const range = hull(rows.map((row) => fates[row].range));
    for (const row of rows) outcome[row] = index;
    return {
      kind,
      count: rows.length,
      fraction: rows.length / fates.length,
      extinct: extinct.filter((i) => rows.every((row) => fates[row].extinct.includes(i))).map((i) => names[i]),
      ...(root?.tangents.length === 0 && { state: named(names, root.point) }),
      range: named(names, range),
      example: named(names, starts[rows[0]]),
    };
  });
  return { outcomes, outcome };
}
