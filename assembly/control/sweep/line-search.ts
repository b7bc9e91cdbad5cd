// A backtracking line search (Nocedal and Wright, Numerical Optimization, 3.1 and 3.5). `slope` is the gradient at the
// start times the whole step, and `change` is what the step did to the objective.

/** Armijo's constant, at its usual value. */
const SUFFICIENT_DECREASE: f64 = 1e-4;
/** The limits of what a rejected step is multiplied by. */
const LEAST_SHRINKAGE: f64 = 0.1;
const MOST_SHRINKAGE: f64 = 0.5;

/**
 * Armijo's condition. Near the optimum the change is lost in rounding, but the slopes at both ends still show a
 * decrease, as in Hager and Zhang's approximate Wolfe conditions (2005).
 */
export function isSufficientDecrease(change: f64, slope: f64, slopeAfter: f64): bool {
  if (!(slope < 0) || !isFinite(change + slopeAfter)) return false;
  return change <= SUFFICIENT_DECREASE * slope || slope + slopeAfter < 0;
}

/**
 * The minimum of the parabola through both values and the first slope, as a fraction of the step, within limits.
 * An overflow says nothing of the shape before it. It is often a cliff at a bound, so halving is tried first.
 */
export function shrinkage(change: f64, slope: f64, isFirst: bool): f64 {
  if (isFirst && !isFinite(change)) return MOST_SHRINKAGE;
  const vertex = (0.5 * slope) / (slope - change);
  return vertex > LEAST_SHRINKAGE ? min(vertex, MOST_SHRINKAGE) : LEAST_SHRINKAGE;
}
