export interface Settings {
  /** The models asked for; none means all. */
  readonly models: readonly string[];
  readonly rounds: number;
  /** How long one sample of a batch should last. */
  readonly seconds: number;
}

export type Row = Record<string, string | number | undefined>;

export interface Target {
  readonly what: string;
  /** NaN if nothing could be measured. */
  readonly measured: number;
  readonly relation: ">=" | "<=";
  /** Absent for a ratio that is only reported. */
  readonly limit?: number;
  /** What the figure was taken over. */
  readonly over: string;
}

export interface Skipped {
  readonly name: string;
  /** Why, and how to get it. */
  readonly remedy: string;
}

export interface Findings {
  readonly rows: readonly Row[];
  readonly targets?: readonly Target[];
  readonly skipped?: readonly Skipped[];
  /** Where ecosweep itself gave no answer or a wrong one. Any of these makes the run fail. */
  readonly faults?: readonly string[];
  /** What a script of its own printed. */
  readonly output?: string;
}

export interface Suite {
  readonly name: string;
  readonly title: string;
  run(settings: Settings): Promise<Findings>;
}

export function isWanted({ models }: Settings, name: string): boolean {
  return models.length === 0 || models.includes(name);
}

/** A target that every one of the figures must stay under. A missing figure misses it. */
export function ceiling(what: string, limit: number, figures: readonly (readonly [string, number])[]): Target {
  const size = (value: number): number => (Number.isNaN(value) ? Infinity : value);
  const [name, measured] = figures.toSorted((a, b) => size(b[1]) - size(a[1]))[0] ?? ["nothing", Number.NaN];
  const over = figures.length > 1 ? `worst of ${figures.length}: ${name}` : name;
  return { what, measured, relation: "<=", limit, over };
}
