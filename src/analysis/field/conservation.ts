import { Elimination } from "../linear/elimination.js";
import { dot, irregular, largestAbsolute } from "../linear/vectors.js";
import type { Face } from "./faces.js";
import type { Field } from "./field.js";
import type { System } from "./system.js";

/**
 * The weighted sums of states that the equations leave unchanged, such as S + I + R.
 * They must hold under each of `settings`, which are calls that configure the field.
 */
export function conservationLaws(field: Field, settings: readonly (() => void)[] = [(): void => {}]): Float64Array[] {
  const { size } = field;
  const samples = (size + 4) * settings.length;
  const elimination = new Elimination(size, samples);
  for (let sample = 0; sample < samples; sample++) {
    settings[sample % settings.length]();
    const near = (state: number, k: number): number => field.typical[state] * 9 ** (irregular(sample * 997 + k) - 0.5);
    const point = field.typical.map((_, i) => near(i, i));
    const past = field.delays.map(({ state, lag }, k) => (lag > 0 ? near(state, size + k) : point[state]));
    const rates = field.rates(point, past).subarray(0, size);
    if (rates.every(Number.isFinite)) elimination.matrix.set(rates, sample * size);
  }
  const spread = field.typical.map((_, j) => largestAbsolute(elimination.matrix.filter((_, k) => k % size === j)) || 1);
  elimination.factor(1e-11);
  if (elimination.rank === 0) return [];
  return elimination.nullSpace().map((law) => {
    const noise = 1e-9 * largestAbsolute(law.map((weight, j) => weight * spread[j]));
    return law.map((weight, j) => (Math.abs(weight * spread[j]) > noise ? weight : 0));
  });
}

/** A conservation law that stands in for the equation of state `row`, which the other equations imply. */
export interface Substitution {
  readonly row: number;
  readonly law: Float64Array;
}

/** Gives each law an equation of the face to replace. Laws that say nothing about the face get row -1. */
export function substitutions(laws: readonly Float64Array[], face: Face, point: Float64Array): Substitution[] {
  const result: Substitution[] = [];
  for (const original of laws) {
    let law = original;
    for (const earlier of result.filter(({ row }) => row >= 0)) {
      const factor = law[earlier.row] / earlier.law[earlier.row];
      law = law.map((weight, i) => {
        const reduced = weight - factor * earlier.law[i];
        return Math.abs(reduced) > 1e-9 * Math.abs(weight) ? reduced : 0;
      });
    }
    const rows = face
      .filter((i) => law[i] !== 0)
      .sort((i, j) => Math.abs(law[j] * point[j]) - Math.abs(law[i] * point[i]));
    result.push({ row: rows[0] ?? -1, law });
  }
  return result;
}

/** The system that also keeps the conserved totals at those of `initial`. */
export function withTotals(
  system: System,
  replaced: readonly Substitution[],
  initial: () => ArrayLike<number>,
): System {
  const { size } = system;
  const evaluate = (point: Float64Array): Float64Array => {
    const values = system.evaluate(point);
    for (const { row, law } of replaced) {
      if (row < 0) continue;
      const total = dot(law, initial());
      values[row] = dot(law, point) - total;
      values[size + row] = law.reduce((sum, weight, i) => sum + Math.abs(weight * point[i]), Math.abs(total));
      values.fill(0, (2 + row) * size, (3 + row) * size).set(law, (2 + row) * size);
    }
    return values;
  };
  return { size, evaluate };
}

/** Whether `point` has the same conserved totals as `initial`. */
export function hasTotals(laws: readonly Float64Array[], point: Float64Array, initial: readonly number[]): boolean {
  return laws.every((law) => {
    const size = law.reduce((sum, weight, i) => sum + Math.abs(weight * initial[i]), 0);
    return Math.abs(dot(law, point) - dot(law, initial)) <= 1e-9 * size;
  });
}
