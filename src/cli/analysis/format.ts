import type { Branch } from "../../analysis/bifurcations/types.js";
import type { Complex, ConservedTotal } from "../../analysis/equilibria/types.js";
import type { Columns } from "../../output/csv.js";
import { formatNumber } from "../format.js";

type Values = Readonly<Record<string, number>>;

export function formatStability(stable: boolean | null): string {
  if (stable === null) return "undecided";
  return stable ? "stable" : "unstable";
}

/** `x = 1, y = 2` */
export function formatValues(values: Values, digits?: number): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${formatNumber(value, digits)}`)
    .join(", ");
}

/** `x 1 to 2, y 3 to 4`, without the states that are zero throughout. */
export function formatRanges({ minimum, maximum }: { minimum: Values; maximum: Values }): string {
  return Object.keys(minimum)
    .filter((name) => minimum[name] !== 0 || maximum[name] !== 0)
    .map((name) => `${name} ${formatNumber(minimum[name], 5)} to ${formatNumber(maximum[name], 5)}`)
    .join(", ");
}

export function formatRoots(roots: readonly Complex[]): string {
  const texts = roots
    .filter(({ im }) => im >= 0)
    .map(({ re, im }) => formatNumber(re, 4) + (im > 0 ? ` ± ${formatNumber(im, 4)}i` : ""));
  return texts.slice(0, 8).join(", ") + (texts.length > 8 ? ", ..." : "");
}

/** The values at which a branch starts, changes stability and ends, with its stability in between. */
export function formatStretches({ values, stable }: Pick<Branch, "values" | "stable">): string {
  const parts = [formatNumber(values[0])];
  let current: boolean | null | undefined;
  for (let k = 1; k < values.length; k++) {
    const between = stable[k] ?? stable[k - 1];
    if (between === current) continue;
    if (current !== undefined) parts.push(formatNumber(values[k - 1]));
    parts.push(formatStability(between));
    current = between;
  }
  return [...parts, formatNumber(values.at(-1))].join("  ");
}

/** `S + I + 2*R = 1000` */
export function formatTotal({ weights, total }: ConservedTotal): string {
  const terms = Object.entries(weights).map(([name, weight = 0]) => {
    const size = Math.abs(weight);
    return `${weight < 0 ? "-" : "+"} ${size === 1 ? "" : `${formatNumber(size)}*`}${name}`;
  });
  return `${terms.join(" ").replace(/^\+ /, "")} = ${formatNumber(total)}`;
}

/** A column for each name of the records, headed like `state.X`, so that no name clashes with a fixed column. */
export function recordColumns(
  prefix: string,
  names: readonly string[],
  rows: readonly (Values | undefined)[],
): Columns {
  return Object.fromEntries(names.map((name) => [`${prefix}.${name}`, rows.map((row) => row?.[name])]));
}
