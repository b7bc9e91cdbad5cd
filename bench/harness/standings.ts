import { type Finish, OURS } from "./race.js";
import type { Figure, Findings, Row } from "./suite.js";

export function secondsOf(finishes: readonly Finish[], model: string, ...names: string[]): number {
  const found = finishes.filter((finish) => finish.model === model && names.includes(finish.name) && !finish.failure);
  return found.length > 0 ? Math.min(...found.map(({ seconds }) => seconds)) : Number.NaN;
}

/** For each model that any of `peers` solves, the fastest one's time over ours. NaN where we failed. */
export function speedUps(finishes: readonly Finish[], peers: readonly string[]): [string, number][] {
  return [...new Set(finishes.map(({ model }) => model))]
    .filter((model) => secondsOf(finishes, model, ...peers))
    .map((model) => [model, secondsOf(finishes, model, ...peers) / secondsOf(finishes, model, OURS)]);
}

export function inverted(ratios: readonly (readonly [string, number])[]): [string, number][] {
  return ratios.map(([model, ratio]) => [model, 1 / ratio]);
}

type Target = Pick<Figure, "atLeast" | "atMost">;

export function geometricMean(
  what: string,
  ratios: readonly (readonly [string, number])[],
  target: Target = {},
): Figure {
  const measured = Math.exp(ratios.reduce((sum, [, ratio]) => sum + Math.log(ratio), 0) / ratios.length);
  const over = ratios.length > 1 ? `geometric mean of ${ratios.length}` : (ratios[0]?.[0] ?? "nothing");
  return { what, measured, over, ...target };
}

/** The least of the figures if the target is `atLeast`, and otherwise the greatest. A missing figure is the worst. */
export function worst(what: string, figures: readonly (readonly [string, number])[], target: Target = {}): Figure {
  const badness = (value: number): number => (Number.isNaN(value) ? Infinity : "atLeast" in target ? -value : value);
  const [name, measured] = figures.toSorted((a, b) => badness(b[1]) - badness(a[1]))[0] ?? ["nothing", Number.NaN];
  return { what, measured, over: figures.length > 1 ? `worst of ${figures.length}: ${name}` : name, ...target };
}

/** The times of some races in `unit`, of which `perSecond` make a second a row, and then each program's setting. */
export function standings(finishes: readonly Finish[], unit: string, perSecond: number): Findings {
  const times = new Map<string, Row>();
  for (const { model, name, seconds, failure } of finishes) {
    const row = times.get(model) ?? { model };
    times.set(model, { ...row, [name]: failure ? "–" : seconds * perSecond });
  }
  const details = finishes.map(
    ({ model, name, setting, seconds, median, error, iterations, fallsShort, failure }): Row => ({
      model,
      program: name,
      setting,
      "time/ours": seconds / secondsOf(finishes, model, OURS) || undefined,
      "median/best": median && median / seconds,
      error,
      iterations,
      remark: failure ?? (fallsShort ? "reaches the tolerance at no setting, so it would need longer" : undefined),
    }),
  );
  const failed = finishes.filter(({ name, failure }) => failure && name.startsWith(OURS));
  return {
    tables: [
      { caption: unit, rows: [...times.values()] },
      { caption: "Settings and errors", rows: details },
    ],
    faults: failed.map(({ model, name, failure }) => `${model}, ${name}: ${failure}`),
  };
}
