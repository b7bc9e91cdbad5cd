import { interleave, rowsLasting } from "../../src/bench/interleave.js";
import type { Settings } from "./suite.js";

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
  /** A peer that reaches the tolerance at no setting. It is timed all the same, and its error is shown. */
  readonly fallsShort?: boolean;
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
  readonly fallsShort?: boolean;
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
      if (this.error <= this.expected.tolerance || this.entrant.fallsShort) return batch.seconds;
      this.failure = `error ${this.error.toExponential(1)}, over ${this.expected.tolerance.toExponential(1)}`;
    } catch (error) {
      this.failure = (error as Error).message.trim().split("\n")[0];
    }
    return Number.NaN;
  }
}

/** An entrant stops once its samples have taken this many times their planned length, so slow ones get fewer rounds. */
const MOST_OVERRUN = 4;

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
  const trials = lanes.map((lane, i) => {
    let [spent, last] = [0, 0];
    return async () => {
      if (spent > MOST_OVERRUN * rounds * seconds) return last / sizes[i];
      last = (await lane.sample(sizes[i])) || 0;
      spent += last;
      return last / sizes[i];
    };
  });
  const timings = await interleave(trials, rounds);
  const fastest = new Map<string, Finish>();
  for (const [i, { entrant, error, iterations, failure }] of lanes.entries()) {
    const { name, setting, fallsShort } = entrant;
    const { best, median } = timings[i];
    const outcome = failure ? { seconds: Number.NaN, failure } : { seconds: best, median, error, iterations };
    const held = fastest.get(name);
    if (!held || held.failure || outcome.seconds < held.seconds)
      fastest.set(name, { model, name, setting, fallsShort, ...outcome });
  }
  return [...fastest.values()];
}

/** The entry of a peer that cannot express a model. */
export function absent(model: string, name: string, failure: string): Finish {
  return { model, name, seconds: Number.NaN, failure };
}
