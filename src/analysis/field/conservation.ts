import { irreducibleBlocks } from "../linear/eigenvalues.js";
import { Elimination } from "../linear/elimination.js";
import { dot, indices, irregular, largestAbsolute } from "../linear/vectors.js";
import type { Face } from "./faces.js";
import type { Field } from "./field.js";
import type { System } from "./system.js";

/** The weights of a sum of states that the equations leave unchanged, such as S + I + R. */
export type Law = Float64Array;

/** The factor across which most samples lie, and that of a few more, which catch a flow that starts only far away. */
const [NEAR, FAR] = [9, 1e5];
const SPARE_SAMPLES = 4;
const FAR_SAMPLES = 4;
/** A weight that moves the total by less than this share is rounding error. */
const NOISE = 1e-9;
/** A total is conserved if it changes at less than this share of the rates. */
const LEAK = 1e-11;

/** The laws that hold under each of `settings`, which are calls that configure the field. */
export function conservationLaws(field: Field, settings: readonly (() => void)[] = [(): void => {}]): Law[] {
  const { size } = field;
  const each = size + SPARE_SAMPLES + FAR_SAMPLES;
  const elimination = new Elimination(size, each * settings.length);
  const spread = new Float64Array(size);
  for (const [setting, configure] of settings.entries()) {
    configure();
    for (let k = 0; k < each; k++) {
      const sample = setting * each + k;
      const isFar = k >= each - FAR_SAMPLES;
      const values = sampleRates(field, sample, isFar ? FAR : NEAR);
      if (!values.every(Number.isFinite)) continue;
      if (!isFar) for (let i = 0; i < size; i++) spread[i] = Math.max(spread[i], Math.abs(values[i]));
      // A far sample is scaled down, or its rates would drown the others.
      const excess = isFar ? largestAbsolute(spread.map((near, i) => near && values[size + i] / near)) : 1;
      for (let i = 0; i < size; i++) elimination.matrix[sample * size + i] = values[i] / Math.max(1, excess);
    }
  }
  elimination.factor(LEAK);
  return elimination.rank === 0 ? [] : withHeadCounts(elimination.nullSpace().map((law) => tidied(law, spread)));
}

function sampleRates(field: Field, sample: number, span: number): Float64Array {
  const draw = (state: number, k: number): number => field.typical[state] * span ** (irregular(sample * 997 + k) - 0.5);
  const point = field.typical.map((_, i) => draw(i, i));
  const past = field.delays.map(({ state, lag }, k) => (lag > 0 ? draw(state, field.size + k) : point[state]));
  return field.rates(point, past);
}

/** Makes the first weight 1, and rids the others of rounding error where they are zero or whole. */
function tidied(law: Law, spread: Float64Array): Law {
  const shares = law.map((weight, i) => Math.abs(weight * (spread[i] || 1)));
  const kept = law.map((weight, i) => (shares[i] > NOISE * largestAbsolute(shares) ? weight : 0));
  const first = kept.find((weight) => weight !== 0) as number;
  return kept
    .map((weight) => weight / first + 0)
    .map((weight) => (Math.abs(weight - Math.round(weight)) < NOISE * Math.abs(weight) ? Math.round(weight) : weight));
}

export function isHeadCount(law: Law): boolean {
  return law.every((weight) => weight === 0 || weight === 1);
}

/**
 * A population that splits in fixed shares, as into the recovered and the dead, has several laws, and elimination gives
 * arbitrary mixtures of them. Where laws that share states add up to a plain count of those, it takes the place of one.
 */
function withHeadCounts(laws: readonly Law[]): Law[] {
  const count = laws.length;
  const overlaps = laws.flatMap((a) => laws.map((b) => Number(a.some((weight, i) => weight !== 0 && b[i] !== 0))));
  return irreducibleBlocks(Float64Array.from(overlaps), indices(count)).flatMap((members) => {
    const group = members.map((k) => laws[k]);
    const heads = group[0].map((_, i) => Number(group.some((law) => law[i] !== 0)));
    // Each law of a null space has a state of its own, whose weight fixes its share in any sum.
    const shares = group.map(
      (law) =>
        1 / law[law.findIndex((weight, i) => weight !== 0 && group.every((other) => other === law || other[i] === 0))],
    );
    const isSum = heads.every(
      (weight, i) =>
        Math.abs(
          dot(
            shares,
            group.map((law) => law[i]),
          ) - weight,
        ) <= NOISE,
    );
    return isSum ? [heads, ...group.slice(1)] : group;
  });
}

/** A conservation law that stands in for the equation of state `row`, which the other equations imply. */
export interface Substitution {
  readonly row: number;
  readonly law: Law;
}

/** Gives each law an equation of the face to replace. Laws that say nothing about the face get row -1. */
export function substitutions(laws: readonly Law[], face: Face, point: Float64Array): Substitution[] {
  const result: Substitution[] = [];
  for (const original of laws) {
    let law = original;
    for (const earlier of result.filter(({ row }) => row >= 0)) {
      const factor = law[earlier.row] / earlier.law[earlier.row];
      law = law.map((weight, i) => {
        const reduced = weight - factor * earlier.law[i];
        return Math.abs(reduced) > NOISE * Math.abs(weight) ? reduced : 0;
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
export function hasTotals(laws: readonly Law[], point: Float64Array, initial: ArrayLike<number>): boolean {
  return laws.every((law) => {
    const size = law.reduce((sum, weight, i) => sum + Math.abs(weight * initial[i]) + Math.abs(weight * point[i]), 0);
    return Math.abs(dot(law, point) - dot(law, initial)) <= NOISE * size;
  });
}

/** The most by which the logarithm of a population changes in one step of `ontoTotals`. */
const LONGEST_STEP = 3;
const MOST_STEPS = 60;
/** Laws that the movable states tell apart by less than this count as one. */
const DEPENDENT = 1e-13;

/**
 * The point nearest to `point`, in relative terms, that has the totals of `initial`. Each population is multiplied by
 * exp(sum of multiplier times weight), so it stays positive, or zero; Newton's method finds the multipliers.
 * Only the `movable` states change. Nothing if they cannot make up the totals.
 */
export function ontoTotals(
  { signed, typical, values: { initial } }: Field,
  laws: readonly Law[],
  point: Float64Array,
  movable: (state: number) => boolean = (): boolean => true,
): Float64Array | undefined {
  if (laws.length === 0) return point;
  const elimination = new Elimination(laws.length);
  let moved = point;
  for (let step = 0, met = 0; step < MOST_STEPS; step++) {
    // One step beyond the tolerance leaves only rounding error.
    if (hasTotals(laws, moved, initial) && met++ > 0) return moved;
    const here = moved;
    const give = here.map((x, i) => Number(movable(i)) * (signed[i] ? typical[i] : x));
    const weighted = laws.map((law) => law.map((weight, i) => weight * give[i]));
    const scales = laws.map((law, k) => dot(law, weighted[k]) || 1);
    elimination.matrix.set(laws.flatMap((_, k) => laws.map((law) => dot(weighted[k], law) / scales[k])));
    elimination.factor(DEPENDENT);
    const multipliers = elimination.solve(laws.map((law, k) => (dot(law, initial) - dot(law, here)) / scales[k]));
    const changes = give.map((share, i) => share && laws.reduce((sum, law, k) => sum + multipliers[k] * law[i], 0));
    const length = 1 / Math.max(1, largestAbsolute(changes) / LONGEST_STEP);
    moved = here.map((x, i) => (signed[i] ? x + length * changes[i] * give[i] : x * Math.exp(length * changes[i])));
  }
  return undefined;
}
