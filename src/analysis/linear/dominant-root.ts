import { eigenvalues } from "./eigenvalues.js";
import { type Linearisation, sizeOf, undelayed } from "./linearisation.js";

/** Whether no state ever lowers another, as among rare invaders. The rightmost root is then real. */
export function isCooperative(terms: Linearisation): boolean {
  const size = sizeOf(terms);
  return terms.every(({ lag, matrix }) =>
    matrix.every((value, k) => value >= 0 || (lag === 0 && k % (size + 1) === 0)),
  );
}

/**
 * The rightmost root of a cooperative system: the rate s at which the system with its delayed terms weighted by
 * exp(-s lag) grows. That growth falls as s rises, so the root lies between zero and the rate without delay.
 */
export function dominantRoot(terms: Linearisation): number {
  const growth = (s: number): number => {
    const weighted = terms.map(({ lag, matrix }) => ({ lag, matrix: matrix.map((x) => x && x * Math.exp(-s * lag)) }));
    return eigenvalues(undelayed(weighted))[0]?.re ?? Infinity;
  };
  const instant = growth(0);
  if (terms.length === 1) return instant;
  let [low, high] = [Math.min(0, instant), Math.max(0, instant)];
  for (let halving = 0; halving < 100 && high - low > 1e-14 * Math.abs(high + low); halving++) {
    const middle = (low + high) / 2;
    if (growth(middle) > middle) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
