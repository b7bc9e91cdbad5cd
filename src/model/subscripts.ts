// What keys and expressions share about subscripts: the element that they pick, and arithmetic on indices.
import { type Condition, type Expression, isJunction } from "./expression.js";
import type { Family, Index } from "./scope.js";
import type { Token } from "./tokens.js";

/** `S[i]` or `C[i, j]`, as the family was declared. */
export function declarationOf({ name, dimensions }: Family): string {
  return `${name}[${dimensions.map((index) => index.name).join(", ")}]`;
}

/** `places` count from 1. */
export function elementAt({ dimensions, elements }: Family, places: readonly number[]): string {
  return elements[places.reduce((offset, place, axis) => offset * dimensions[axis].labels.length + place - 1, 0)];
}

/** Every way to give each index a value, the last changing fastest. */
export function* combinationsOf(indices: readonly Index[]): Generator<number[]> {
  if (indices.length === 0) yield [];
  else {
    for (let place = 1; place <= indices[0].labels.length; place++) {
      for (const rest of combinationsOf(indices.slice(1))) yield [place, ...rest];
    }
  }
}

const sharesLabels = new WeakMap<Index, Map<Index, boolean>>();

/** An index whose labels all belong to a dimension picks by label, so it may be a part of it or in another order. */
export function picksByLabel(index: Index, dimension: Index): boolean {
  if (!index.places || !dimension.places) return false;
  const known = sharesLabels.get(index) ?? new Map<Index, boolean>();
  if (!known.has(dimension)) {
    const isShared = index.labels.every((label) => dimension.places?.has(label));
    sharesLabels.set(index, known.set(dimension, isShared));
  }
  return known.get(dimension) as boolean;
}

/** The place along `dimension` that `index` picks when its value is `value`. */
export function placeOf(index: Index, value: number, dimension: Index): number {
  return picksByLabel(index, dimension) ? (dimension.places?.get(index.labels[value - 1]) as number) : value;
}

/** The place that a label or a plain number picks. Where labels are numbers, `S[5]` is always `S_5`. */
export function placeOfLiteral(text: string, dimension: Index): number | undefined {
  const { places, labels } = dimension;
  if (places?.has(text) || !/^\d+$/.test(text)) return places?.get(text);
  return places && labels.some((label) => /^\d+$/.test(label)) ? undefined : Number(text);
}

/** "i runs from 1 to 16", or its labels. */
export function rangeOf({ name, labels, places }: Index): string {
  if (!places) return `${name} runs from 1 to ${labels.length}`;
  return `${name} runs over ${labels.slice(0, 20).join(", ")}${labels.length > 20 ? ", ..." : ""}`;
}

/** The indices in a text that no `sum` around them binds. */
export function freeIndicesIn(tokens: readonly Token[], indices: ReadonlyMap<string, Index>): Index[] {
  const free = new Set<Index>();
  // For each open bracket, the index that it binds.
  const bound: (string | undefined)[] = [];
  for (const [i, { kind, text }] of tokens.entries()) {
    if (/^[([{]$/.test(text)) bound.push(tokens[i - 1]?.text === "sum" ? tokens[i + 1].text : undefined);
    else if (/^[)\]}]$/.test(text)) bound.pop();
    else if (kind === "name" && indices.has(text) && !bound.includes(text)) free.add(indices.get(text) as Index);
  }
  return [...free];
}

// Only what is exact on whole numbers, so that every engine picks the same element.
const ARITHMETIC: Readonly<Record<string, (...args: number[]) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => (Number.isInteger(a) && Number.isInteger(b) && b >= 0 ? Math.round(a ** b) : NaN),
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  floor: Math.floor,
  ceil: Math.ceil,
  round: (a) => Math.floor(a + 0.5),
  sign: Math.sign,
  mod: (a, b) => a - b * Math.floor(a / b),
};

/** The value of arithmetic on numbers, which indices have become. NaN for anything else. */
export function knownValue(expression: Expression): number {
  if (expression.kind === "number") return expression.value;
  if (expression.kind === "negate") return -knownValue(expression.operand);
  if (expression.kind === "call") return ARITHMETIC[expression.name]?.(...expression.args.map(knownValue)) ?? NaN;
  if (expression.kind !== "binary") return NaN;
  const right = knownValue(expression.right);
  return Number.isNaN(right) ? NaN : ARITHMETIC[expression.operator](knownValue(expression.left), right);
}

/** Whether a comparison of such values holds; nothing for any other condition. */
export function knownTruth(condition: Condition): boolean | undefined {
  if (isJunction(condition)) return undefined;
  const [a, b] = [knownValue(condition.left), knownValue(condition.right)];
  if (Number.isNaN(a) || Number.isNaN(b)) return undefined;
  return { "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b, "=": a === b, "!=": a !== b }[condition.operator];
}
