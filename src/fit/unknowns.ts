import type { Values } from "../compile/values.js";
import { InputError } from "../errors.js";
import { badOption, checkOptionNames, isMapping } from "../model/options.js";
import { unknownName } from "../model/suggest.js";
import type { CheckedModel } from "../model/types.js";
import type { FitOptions } from "./types.js";

/** Rates are uncertain by factors, so the search is logarithmic down to this share of the first guess. */
const LOGARITHMIC_DOWN_TO = 1e-3;

/**
 * A number to estimate. The search moves its coordinate, asinh(value/scale): logarithmic well away from zero, which
 * frees it from units and straightens the valleys that products make, and linear through zero, so that it can cross.
 */
export class Unknown {
  readonly guess: number;
  /** The coordinates of the bounds. */
  readonly lowest: number;
  readonly highest: number;
  private readonly scale: number;

  constructor(
    readonly name: string,
    given: number,
    readonly from: number,
    readonly to: number,
  ) {
    const isRanged = Number.isFinite(to - from);
    this.guess = isRanged && (given < from || given > to) ? (from + to) / 2 : Math.min(Math.max(given, from), to);
    const mayBeEitherSign = isRanged && from < 0 && to > 0;
    const fallback = isRanged ? (to - from) / 10 : 1;
    this.scale = mayBeEitherSign ? fallback : LOGARITHMIC_DOWN_TO * Math.abs(this.guess) || fallback;
    this.lowest = this.coordinateOf(from);
    this.highest = this.coordinateOf(to);
  }

  coordinateOf(value: number): number {
    return Math.asinh(value / this.scale);
  }

  valueAt(coordinate: number): number {
    if (coordinate <= this.lowest) return this.from;
    return coordinate >= this.highest ? this.to : this.scale * Math.sinh(coordinate);
  }

  /** The derivative of the value by the coordinate. */
  stretchAt(value: number): number {
    return Math.sqrt(this.scale * this.scale + value * value);
  }

  clip(coordinate: number): number {
    return Math.min(Math.max(coordinate, this.lowest), this.highest);
  }
}

export function valuesAt(unknowns: readonly Unknown[], place: readonly number[]): number[] {
  return unknowns.map((unknown, j) => unknown.valueAt(place[j]));
}

/** Checks `vary`. An indexed name stands for each of its elements, and a population starts at zero or more. */
export function readUnknowns(model: CheckedModel, values: Values, vary: FitOptions["vary"]): Unknown[] {
  const isList = Array.isArray(vary) && vary.every((name) => typeof name === "string");
  const entries: [string, unknown][] = isList
    ? vary.map((name) => [name, {}])
    : isMapping(vary)
      ? Object.entries(vary)
      : [];
  if (entries.length === 0) throw badOption("vary", 'the names to estimate, as in ["r", "K"]', vary);
  const known = new Map<string, { value: number; least: number }>([
    ...model.parameters.map(({ name }, i) => [name, { value: values.parameters[i], least: -Infinity }] as const),
    ...model.states.map(({ name, signed }, i) => {
      const value = values.initial[i];
      return [name, { value, least: signed || value < 0 ? -Infinity : 0 }] as const;
    }),
    ...model.controls.map(({ name }, i) => [name, { value: values.controls[i].idle, least: -Infinity }] as const),
  ]);
  const unknowns = new Map<string, Unknown>();
  for (const [given, range] of entries) {
    for (const name of model.families.get(given) ?? [given]) {
      const found = known.get(name);
      if (!found) throw new InputError(unknownName(given, [...known.keys()], "vary"));
      if (unknowns.has(name))
        throw new InputError({ code: "duplicate", path: "vary", message: `"${name}" is given twice` });
      unknowns.set(name, new Unknown(name, found.value, ...readBounds(range, found.least, `vary.${given}`)));
    }
  }
  return [...unknowns.values()];
}

function readBounds(range: unknown, least: number, path: string): [number, number] {
  if (!isMapping(range)) throw badOption(path, "bounds, as in { from: 0, to: 5 }, or {} for none", range);
  checkOptionNames(range, ["from", "to"], path);
  const { from = least, to = Infinity } = range;
  if (typeof from !== "number" || Number.isNaN(from)) throw badOption(`${path}.from`, "a number", from);
  if (typeof to !== "number" || Number.isNaN(to)) throw badOption(`${path}.to`, "a number", to);
  if (from < to) return [from, to];
  const hint = from === to ? "To hold it at one value, use set." : "Swap them.";
  throw new InputError({
    code: "bad-bounds",
    path,
    message: `the lower bound (${from}) is not below the upper (${to})`,
    hint,
  });
}
