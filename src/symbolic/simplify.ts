import {
  type Atom,
  add,
  bracketOf,
  constant,
  divide,
  type Factor,
  fromFactors,
  greatestCommonDivisor,
  keyOf,
  multiply,
  numberOf,
  type Product,
  type Sum,
  sizeOf,
} from "./algebra.js";

// Multiplying out is exponential in the number of brackets, and a long result would lose to the original anyway.
const MOST_TERMS = 200;
const LONGEST_TO_CANCEL = 80;

/** The first of the shortest. */
export function shortest(...candidates: Sum[]): Sum {
  return candidates.reduce((best, candidate) => (sizeOf(candidate) < sizeOf(best) ? candidate : best));
}

/** Multiplies out the brackets that `open` selects. */
export function expand(sum: Sum, open: (bracket: Atom) => boolean): Sum {
  return add(...sum.map((term) => expandTerm(term, open)));
}

function expandTerm(term: Product, open: (bracket: Atom) => boolean): Sum {
  let terms = constant(term.top, term.bottom);
  for (const factor of term.factors) {
    const inside = bracketOf(factor);
    const parts = inside && open(factor.base) ? expand(inside, open).map((part) => [part]) : [fromFactors([factor])];
    if (terms.length * parts.length > MOST_TERMS) return [term];
    terms = add(...terms.flatMap((left) => parts.map((right) => multiply([left], right))));
  }
  return terms;
}

/** Takes what all terms share out in front of a bracket. */
function factorOut(sum: Sum): Sum {
  if (sum.length < 2) return sum;
  const common = (values: number[]): number =>
    values.every(Number.isSafeInteger) ? values.reduce(greatestCommonDivisor) : 1;
  const shared = fromFactors(
    sum[0].factors.flatMap((factor) => sharedPower(sum, factor) ?? []),
    { top: common(sum.map(({ top }) => top)), bottom: common(sum.map(({ bottom }) => bottom)), factors: [] },
  );
  return multiply(shared, add(...sum.map((term) => divide([term], shared))));
}

/** The highest power of a factor's base that every term holds on the same side of the fraction bar. */
function sharedPower(sum: Sum, factor: Factor): Factor | undefined {
  let shared = factor;
  for (const { factors } of sum) {
    const like = factors.find(({ base }) => keyOf(base) === keyOf(factor.base));
    if (!like) return undefined;
    if (keyOf(like.exponent) === keyOf(shared.exponent)) continue;
    const [a, b] = [numberOf(like.exponent), numberOf(shared.exponent)];
    if (a === undefined || b === undefined || a * b < 0) return undefined;
    if (Math.abs(a) < Math.abs(b)) shared = like;
  }
  return shared;
}

export function tidy(sum: Sum): Sum {
  return shortest(sum, factorOut(sum));
}

/** Multiplies out the brackets that `open` selects, and then all, and keeps either if enough terms cancel. */
export function cancel(sum: Sum, open: (bracket: Atom) => boolean): Sum {
  if (sizeOf(sum) > LONGEST_TO_CANCEL) return tidy(sum);
  const opened = expand(sum, open);
  return shortest(tidy(sum), tidy(opened), tidy(expand(opened, () => true)));
}
