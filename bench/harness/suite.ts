export interface Settings {
  /** The models asked for; none means all. */
  readonly models: readonly string[];
  readonly rounds: number;
  /** How long one sample of a batch should last. */
  readonly seconds: number;
  /** Whether to search again for the peers' settings that are stored. */
  readonly search?: boolean;
}

export type Row = Record<string, string | number | undefined>;

/** A headline figure, with its target if it has one. */
export interface Figure {
  readonly what: string;
  /** NaN if nothing could be measured. */
  readonly measured: number;
  /** What it was taken over. */
  readonly over: string;
  readonly atLeast?: number;
  readonly atMost?: number;
}

export interface Skipped {
  readonly name: string;
  /** Why, and how to get it. */
  readonly remedy: string;
}

export interface Findings {
  readonly tables?: readonly { readonly caption: string; readonly rows: readonly Row[] }[];
  readonly figures?: readonly Figure[];
  readonly skipped?: readonly Skipped[];
  /** Where ecosweep itself gave no answer or a wrong one. Any of these makes the run fail. */
  readonly faults?: readonly string[];
  /** What a script of its own printed. */
  readonly output?: string;
}

export interface Suite {
  readonly name: string;
  readonly title: string;
  /** The names that narrow it. */
  readonly models?: readonly string[];
  /** Whether it runs only when it is named. */
  readonly isOptional?: boolean;
  run(settings: Settings): Promise<Findings>;
}

export function isWanted({ models }: Settings, name: string): boolean {
  return models.length === 0 || models.includes(name);
}

/** For a suite whose samples take seconds. */
export function fewerRounds({ rounds }: Settings): number {
  return Math.ceil(rounds / 2);
}
