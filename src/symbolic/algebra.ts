/**
 * Formulas in a normal form for showing to people: a sum of products, with like terms and like factors merged.
 * Brackets are never multiplied out unasked, so a model's terms stay recognisable. The compiler's graph cannot
 * serve here, because it rewrites formulas for speed and forgets their names.
 */
import type { Comparison, Junction } from "../model/expression.js";
import type { FunctionName } from "../model/functions.js";

/** Zero has no terms. */
export type Sum = readonly Product[];

/** The coefficient is `top / bottom`, kept apart so that `u^2/2` does not become `0.5*u^2`. `bottom` is positive. */
export interface Product {
  readonly top: number;
  readonly bottom: number;
  readonly factors: readonly Factor[];
}

export interface Factor {
  readonly base: Atom;
  readonly exponent: Sum;
}

/** A name, taken at time `t + shift`. A constant has no shift. */
export interface Name {
  readonly kind: "name";
  readonly name: string;
  readonly role: "constant" | "variable" | "multiplier";
  readonly shift: Sum;
}

export type Atom =
  | Name
  | { readonly kind: "time" | "pi" }
  | { readonly kind: "bracket"; readonly args: readonly [Sum] }
  | { readonly kind: "call"; readonly name: Exclude<FunctionName, "sqrt" | "pow">; readonly args: readonly Sum[] }
  | Choice;

/** A condition without the sides of its comparisons. */
export type Test = Comparison["operator"] | readonly [Test, Junction["operator"], Test];

export interface Choice {
  readonly kind: "if";
  readonly test: Test;
  /** The two branches, then both sides of each comparison. */
  readonly args: readonly Sum[];
}

export const ZERO: Sum = [];
export const ONE: Sum = [{ top: 1, bottom: 1, factors: [] }];
export const TIME: Atom = { kind: "time" };

export function constant(top: number, bottom = 1): Sum {
  return top === 0 ? ZERO : [reduced(top, bottom, [])];
}

export function numberOf(sum: Sum): number | undefined {
  if (sum.length === 0) return 0;
  return sum.length === 1 && sum[0].factors.length === 0 ? sum[0].top / sum[0].bottom : undefined;
}

export function atom(base: Atom): Sum {
  return base.kind === "bracket" ? base.args[0] : [{ top: 1, bottom: 1, factors: [{ base, exponent: ONE }] }];
}

export function named(name: string, role: Name["role"], shift = ZERO): Name {
  return { kind: "name", name, role, shift };
}

export function call(name: Extract<Atom, { kind: "call" }>["name"], ...args: Sum[]): Sum {
  if (name === "exp" && args[0].length === 0) return ONE;
  if (name === "log" && numberOf(args[0]) === 1) return ZERO;
  return atom({ kind: "call", name, args });
}

export function choose(test: Test, sides: readonly Sum[], whenTrue: Sum, whenFalse: Sum): Sum {
  if (keyOf(whenTrue) === keyOf(whenFalse)) return whenTrue;
  return atom({ kind: "if", test, args: [whenTrue, whenFalse, ...sides] });
}

export function mapBranches({ test, args: [whenTrue, whenFalse, ...sides] }: Choice, map: (branch: Sum) => Sum): Sum {
  return choose(test, sides, map(whenTrue), map(whenFalse));
}

export function add(...sums: Sum[]): Sum {
  const terms = new Map<string, Product>();
  for (const term of sums.flat()) {
    const key = factorsKey(term.factors);
    const like = terms.get(key);
    const merged = like ? addCoefficients(like, term) : term;
    if (merged.top === 0) terms.delete(key);
    else terms.set(key, merged);
  }
  return [...terms.values()];
}

export function negate(sum: Sum): Sum {
  return sum.map((term) => ({ ...term, top: -term.top }));
}

export function subtract(a: Sum, b: Sum): Sum {
  return add(a, negate(b));
}

export function multiply(...sums: Sum[]): Sum {
  if (sums.some((sum) => sum.length === 0)) return ZERO;
  let [top, bottom] = [1, 1];
  const exponents = new Map<string, Factor>();
  for (const term of sums.map(asProduct)) {
    top = times(top, term.top);
    bottom = times(bottom, term.bottom);
    for (const factor of term.factors) {
      const like = exponents.get(keyOf(factor.base));
      exponents.set(keyOf(factor.base), like ? { ...like, exponent: add(like.exponent, factor.exponent) } : factor);
    }
  }
  const factors = [...exponents.values()].filter(({ exponent }) => exponent.length > 0);
  const bracket = factors.length === 1 && Math.abs(top) === bottom ? bracketOf(factors[0]) : undefined;
  if (bracket) return top > 0 ? bracket : negate(bracket);
  return top === 0 ? ZERO : [reduced(top, bottom, factors)];
}

export function divide(a: Sum, b: Sum): Sum {
  return multiply(a, power(b, constant(-1)));
}

/** Only a whole exponent passes into a product: the root of `x^2` is not `x`. */
export function power(base: Sum, exponent: Sum): Sum {
  const n = numberOf(exponent);
  if (n === 0 || numberOf(base) === 1) return ONE;
  if (n === 1 || (base.length === 0 && n !== undefined && n > 0)) return base;
  if (n !== undefined && Number.isInteger(n) && base.length > 0) {
    const { top, bottom, factors } = asProduct(base);
    const [upper, lower] = (n > 0 ? [top, bottom] : [bottom, top]).map((x) => wholePower(x, Math.abs(n)));
    const raised = factors.map((factor) => ({ ...factor, exponent: scale(factor.exponent, n) }));
    if (Number.isFinite(upper / lower) && upper !== 0) return multiply([reduced(upper, lower, raised)]);
  }
  return [{ top: 1, bottom: 1, factors: [{ base: soleAtom(base) ?? { kind: "bracket", args: [base] }, exponent }] }];
}

export function fromFactors(factors: readonly Factor[], { top, bottom } = ONE[0]): Sum {
  return multiply([{ top, bottom, factors }]);
}

/** The sum inside a factor that is a plain bracket. */
export function bracketOf({ base, exponent }: Factor): Sum | undefined {
  return base.kind === "bracket" && numberOf(exponent) === 1 ? base.args[0] : undefined;
}

export function soleAtom(sum: Sum): Atom | undefined {
  if (sum.length !== 1) return undefined;
  const [{ top, bottom, factors }] = sum;
  return top === bottom && factors.length === 1 && numberOf(factors[0].exponent) === 1 ? factors[0].base : undefined;
}

export function argumentsOf(base: Atom): readonly Sum[] {
  return "args" in base ? base.args : [];
}

/** Rebuilds a formula with the atoms replaced for which `replace` has an answer. */
export function substitute(sum: Sum, replace: (base: Atom) => Sum | undefined): Sum {
  const visit = (base: Atom): Sum => {
    const replacement = replace(base);
    if (replacement) return replacement;
    return "args" in base ? atom({ ...base, args: base.args.map(inside) } as Atom) : atom(base);
  };
  const inside = (part: Sum): Sum =>
    add(
      ...part.map(({ top, bottom, factors }) =>
        multiply(constant(top, bottom), ...factors.map(({ base, exponent }) => power(visit(base), inside(exponent)))),
      ),
    );
  return inside(sum);
}

/** The formula at time `t + by`. */
export function shifted(sum: Sum, by: Sum): Sum {
  if (by.length === 0) return sum;
  return substitute(sum, (base) => {
    if (base.kind === "time") return add(atom(base), by);
    return base.kind === "name" && base.role !== "constant" ? atom({ ...base, shift: add(base.shift, by) }) : undefined;
  });
}

/** Every atom in a formula, outer before inner, with repeats. */
export function* atomsOf(sum: Sum): Generator<Atom> {
  for (const { base, exponent } of sum.flatMap(({ factors }) => factors)) {
    yield base;
    for (const part of [...argumentsOf(base), exponent]) yield* atomsOf(part);
  }
}

export function isConstant(sum: Sum): boolean {
  for (const base of atomsOf(sum)) {
    if (base.kind === "time" || (base.kind === "name" && base.role !== "constant")) return false;
  }
  return true;
}

const sizes = new WeakMap<Sum, number>();

/** About how many symbols it takes to write. */
export function sizeOf(sum: Sum): number {
  let size = sizes.get(sum);
  if (size !== undefined) return size;
  size = 0;
  for (const { top, bottom, factors } of sum) {
    if (factors.length === 0 || Math.abs(top) !== bottom) size++;
    for (const { base, exponent } of factors) {
      const args = argumentsOf(base);
      if (base.kind !== "bracket") size++;
      for (const part of numberOf(exponent) === undefined ? [...args, exponent] : args) size += sizeOf(part);
    }
  }
  sizes.set(sum, size);
  return size;
}

const keys = new WeakMap<Sum | Atom, string>();

/** Equal for formulas that differ only in the order of their terms and factors. */
export function keyOf(item: Sum | Atom): string {
  let key = keys.get(item);
  if (key === undefined) {
    key = "kind" in item ? atomKey(item) : item.map(termKey).sort().join("+");
    keys.set(item, key);
  }
  return key;
}

function atomKey(base: Atom): string {
  if (base.kind === "name") return `${base.name}@(${keyOf(base.shift)})`;
  const head = base.kind === "call" ? base.name : base.kind === "if" ? JSON.stringify(base.test) : base.kind;
  return `${head}[${argumentsOf(base).map(keyOf)}]`;
}

function termKey({ top, bottom, factors }: Product): string {
  return `${top / bottom}*${factorsKey(factors)}`;
}

function factorsKey(factors: readonly Factor[]): string {
  return `${factors.map(({ base, exponent }) => `${keyOf(base)}^(${keyOf(exponent)})`).sort()}`;
}

/** A longer sum becomes a bracket, which gives up its sign if all its terms are negative. */
function asProduct(sum: Sum): Product {
  if (sum.length === 1) return sum[0];
  const negative = sum.every(({ top }) => top < 0);
  const base: Atom = { kind: "bracket", args: [negative ? negate(sum) : sum] };
  return { top: negative ? -1 : 1, bottom: 1, factors: [{ base, exponent: ONE }] };
}

function scale(sum: Sum, by: number): Sum {
  return sum.map(({ top, bottom, factors }) => reduced(times(top, by), bottom, factors));
}

function addCoefficients(a: Product, b: Product): Product {
  const [x, y, bottom] =
    a.bottom === b.bottom
      ? [a.top, b.top, a.bottom]
      : [times(a.top, b.bottom), times(b.top, a.bottom), times(a.bottom, b.bottom)];
  return reduced(decimal(x + y, Math.max(Math.abs(x), Math.abs(y))), bottom, a.factors);
}

function reduced(top: number, bottom: number, factors: readonly Factor[]): Product {
  let divisor = Math.abs(top) === Math.abs(bottom) ? Math.abs(top) : 1;
  if (Number.isSafeInteger(top) && Number.isSafeInteger(bottom)) divisor = greatestCommonDivisor(top, bottom);
  return { top: (Math.sign(bottom) * top) / divisor, bottom: Math.abs(bottom) / divisor, factors };
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestCommonDivisor(b, a % b);
}

function times(a: number, b: number): number {
  return Math.abs(a) === 1 || Math.abs(b) === 1 ? a * b : decimal(a * b, Math.abs(a * b));
}

function wholePower(x: number, n: number): number {
  return n === 1 ? x : decimal(x ** n, Math.abs(x ** n));
}

/** Drops rounding noise, relative to the `magnitude` of the operands, so that 3 times 0.1 is written 0.3. */
function decimal(value: number, magnitude: number): number {
  const short = Number(value.toPrecision(12));
  return Math.abs(short - value) <= 2 * Number.EPSILON * magnitude ? short : value;
}
