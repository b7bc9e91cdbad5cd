import type { ConservedTotal } from "../../analysis/equilibria/types.js";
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
