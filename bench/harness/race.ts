import { interleave, rowsLasting } from "../../src/bench/interleave.js";
import type { Findings, Row, Settings, Target } from "./suite.js";

export const OURS = "ecosweep";

/** The answers of a batch, row after row. A row is the final states and the objective, or the objective alone. */
export interface Batch {
  readonly seconds: number;
  readonly answers: ArrayLike<number>;
  /** Summed over the rows. */
  readonly iterations?: number;
}

export interface Entrant {
  /** Entrants of one name are settings of one program, and only the fastest is reported. */
  readonly name: string;
  readonly setting?: string;
  /** Keeps the batch at this size, instead of growing it to the length of a sample. */
  readonly rows?: number;
  /** Row `i` takes the workload's value `i` modulo their number. Throws if it finds no answer. */
  run(rows: number): Batch | Promise<Batch>;
}

export interface Expected {
  /** One list of answers for each of the workload's values. */
  readonly rows: readonly (readonly number[])[];
  readonly tolerance: number;
  /** Errors are relative to each answer, or to this if it is larger. */
  readonly floor?: number;
}

export interface Finish {
  readonly model: string;
  readonly name: string;
  readonly setting?: string;
  /** For one row. NaN after a failure. */
  readonly seconds: number;
  readonly median?: number;
  readonly error?: number;
  readonly iterations?: number;
  readonly failure?: string;
}

/** The largest relative error in a batch, or NaN if an answer is missing. */
export function errorOf({ answers }: Batch, count: number, { rows, floor = 0 }: Expected): number {
  const width = rows[0].length;
  let worst = answers.length === count * width ? 0 : Number.NaN;
  for (let i = 0; i < answers.length; i++) {
    const wanted = rows[Math.floor(i / width) % rows.length][i % width];
    worst = Math.max(worst, Math.abs(answers[i] - wanted) / Math.max(Math.abs(wanted), floor));
  }
  return worst;
}

export async function passes(entrant: Entrant, expected: Expected): Promise<boolean> {
  const lane = new Lane(entrant, expected);
  // Most settings that fail do so on the first row.
  if (entrant.rows === undefined) await lane.sample(1);
  await lane.sample(entrant.rows ?? expected.rows.length);
  return !lane.failure;
}

/** The first rung of a ladder of settings, cheapest first, that passes; or else the last. */
export async function cheapest(ladder: readonly Entrant[], expected: Expected): Promise<Entrant> {
  for (const entrant of ladder) if (await passes(entrant, expected)) return entrant;
  return ladder[ladder.length - 1];
}

/** An entrant whose every sample is checked. After one failure it runs no more. */
class Lane {
  error = 0;
  iterations?: number;
  failure?: string;

  constructor(
    readonly entrant: Entrant,
    private readonly expected: Expected,
  ) {}

  async sample(rows: number): Promise<number> {
    if (this.failure) return Number.NaN;
    try {
      const batch = await this.entrant.run(rows);
      this.error = Math.max(this.error, errorOf(batch, rows, this.expected));
      this.iterations = batch.iterations && batch.iterations / rows;
      if (this.error <= this.expected.tolerance) return batch.seconds;
      this.failure = `error ${this.error.toExponential(1)}, over ${this.expected.tolerance.toExponential(1)}`;
    } catch (error) {
      this.failure = (error as Error).message.trim().split("\n")[0];
    }
    return Number.NaN;
  }
}

/** Times the entrants in turn. `expected` may be one for each, where they do different work. */
export async function race(
  model: string,
  entrants: readonly Entrant[],
  expected: Expected | readonly Expected[],
  { rounds, seconds }: Settings,
): Promise<Finish[]> {
  const lanes = entrants.map((entrant, i) => new Lane(entrant, "rows" in expected ? expected : expected[i]));
  const sizes: number[] = [];
  for (const lane of lanes) sizes.push(lane.entrant.rows ?? (await rowsLasting(seconds, 16, (n) => lane.sample(n))));
  const trials = lanes.map((lane, i) => async () => (await lane.sample(sizes[i])) / sizes[i] || 0);
  const timings = await interleave(trials, rounds);
  const fastest = new Map<string, Finish>();
  for (const [i, { entrant, error, iterations, failure }] of lanes.entries()) {
    const { name, setting } = entrant;
    const { best, median } = timings[i];
    const outcome = failure ? { seconds: Number.NaN, failure } : { seconds: best, median, error, iterations };
    const held = fastest.get(name);
    if (!held || held.failure || outcome.seconds < held.seconds)
      fastest.set(name, { model, name, setting, ...outcome });
  }
  return [...fastest.values()];
}

/** The entry of a peer that cannot express a model. */
export function absent(model: string, name: string, failure: string): Finish {
  return { model, name, seconds: Number.NaN, failure };
}

export function secondsOf(finishes: readonly Finish[], model: string, ...names: string[]): number {
  const found = finishes.filter((finish) => finish.model === model && names.includes(finish.name) && !finish.failure);
  return found.length > 0 ? Math.min(...found.map(({ seconds }) => seconds)) : Number.NaN;
}

/** The geometric mean, over the models that any of `peers` solves, of the fastest one's time over ours. */
export function speedUp(what: string, finishes: readonly Finish[], peers: readonly string[], limit?: number): Target {
  const solved = [...new Set(finishes.map(({ model }) => model))].filter((model) =>
    secondsOf(finishes, model, ...peers),
  );
  const logs = solved.map((model) => Math.log(secondsOf(finishes, model, ...peers) / secondsOf(finishes, model, OURS)));
  const measured = Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length);
  const over = solved.length > 1 ? `geometric mean of ${solved.length} models` : (solved[0] ?? "nothing");
  return { what, measured, relation: ">=", limit, over };
}

/** The table of some races, with times in `unit`, of which `perSecond` make a second a row. */
export function standings(finishes: readonly Finish[], unit: string, perSecond: number): Findings {
  const rows = finishes.map(
    ({ model, name, setting, seconds, median, error, iterations, failure }): Row => ({
      model,
      program: name,
      setting,
      [unit]: failure ? undefined : seconds * perSecond,
      "median/best": median && median / seconds,
      "time/ours": seconds / secondsOf(finishes, model, OURS) || undefined,
      error,
      iterations,
      "no time, because": failure,
    }),
  );
  const failed = finishes.filter(({ name, failure }) => failure && name.startsWith(OURS));
  return { rows, faults: failed.map(({ model, name, failure }) => `${model}, ${name}: ${failure}`) };
}
