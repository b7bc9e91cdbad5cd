import {
  derive,
  type Equilibrium,
  type Model,
  type SolveOptions,
  type SweepOptions,
  solve,
  sweep,
} from "../../src/index.js";
import { plotFamily } from "../../src/plot/index.js";

/** A published statement, with a verdict that is computed like the values beside it. */
export interface Claim {
  readonly claim: string;
  readonly holds: boolean;
  /** Whether the outcome could change with the values that had to be assumed. If so, it cannot be said to fail. */
  readonly restsOnOurValues?: boolean;
  readonly finding: string;
}

export interface Figure {
  readonly file: string;
  readonly caption: string;
  draw(): string | Promise<string>;
}

export interface Paper {
  /** Of the built-in model. */
  readonly name: string;
  readonly title: string;
  readonly source: string;
  readonly assumed: readonly string[];
  readonly claims: readonly Claim[];
  /** Further results, each a sentence. */
  readonly results: readonly string[];
  /** Slips in the printed formulas. These were found by reading, and are not computed. */
  readonly slips: readonly string[];
  /** The formulas that those slips concern, derived. */
  readonly formulas: readonly string[];
  readonly figures: readonly Figure[];
}

/** To `digits` significant digits. A value that is missing stops the run, so that no page shows a gap as a result. */
export function n(value: number | null | undefined, digits = 5): string {
  if (!Number.isFinite(value)) throw new Error(`expected a number, not ${value}`);
  return String(Number((value as number).toPrecision(digits)));
}

export function point(state: Readonly<Record<string, number>>, digits = 5): string {
  return `(${Object.values(state)
    .map((value) => n(value, digits))
    .join(", ")})`;
}

export function roots({ eigenvalues }: Equilibrium, digits = 4): string {
  const upper = eigenvalues.filter(({ im }) => im >= 0);
  return upper.map(({ re, im }) => (im === 0 ? n(re, digits) : `${n(re, digits)} ± ${n(im, digits)}i`)).join(", ");
}

export function holding(list: readonly Equilibrium[], ...present: string[]): Equilibrium[] {
  return list.filter((each) => `${each.present}` === `${present}`);
}

export function succeeded<Result extends { status: string }>(result: Result): Result {
  if (result.status === "ok" || result.status === "converged") return result;
  throw new Error(`a computation ended as ${result.status}`);
}

export function optimum(model: Model, options?: SolveOptions): ReturnType<typeof solve> {
  return succeeded(solve(model, options));
}

/** The value at the first time that is not before `time`. */
export function at(times: Float64Array, values: Float64Array, time: number): number {
  return values[times.findIndex((each) => each >= time)];
}

export async function family(model: Model, options: SweepOptions, show?: readonly string[]): Promise<string> {
  const result = await sweep(model, { ...options, keepTrajectories: true, threads: 1 });
  for (const status of result.columns.status) succeeded({ status });
  return plotFamily(result, { show });
}

export function textbookSweep(model: Model, options: SolveOptions = {}): string {
  const { status, iterations } = solve(model, { ...options, method: "classic", steps: 1000 });
  if (status === "converged") return `converges in ${iterations} iterations`;
  return status === "diverged" ? "overflows" : "does not settle";
}

export function adjoints(model: Model): string[] {
  const { adjoints = {}, costates = {} } = derive(model);
  return Object.keys(adjoints).map((state) => `d${costates[state]}/dt = ${adjoints[state]}`);
}

export function controlLaws(model: Model): string[] {
  return Object.entries(derive(model).controls ?? {}).map(([name, law]) => `${name} = ${law?.formula}`);
}
