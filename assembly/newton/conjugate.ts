import { Problem } from "../batch/problem";
import { constraintCount } from "../shape";
import { Vec } from "../vec";
import { barrier } from "./barrier";
import { gradientNearby } from "./iterate";
import { riccati } from "./riccati";

// The expansion leaves out what passes through the lags. With delays it therefore serves as the preconditioner of
// conjugate gradients on the true Newton equations, whose products are differences of the exact gradient.

const MOST_PRODUCTS = 100;
/** The squared factor by which the residual must fall. Constraints that act through a lag make its size misleading. */
const REDUCTION: f64 = 1e-4;
const RELATIVE_NUDGE: f64 = 1e-6;

const residual = new Vec();
const preconditioned = new Vec();
const search = new Vec();
const product = new Vec();

/** Solves (Hessian + `diagonal`) `direction` = -`gradient`. Returns false on meeting curvature that is not positive. */
export function solveByConjugateGradients(problem: Problem, gradient: Vec, diagonal: Vec, direction: Vec): bool {
  const steps = problem.run.steps;
  const length = gradient.length;
  residual.copy(gradient);
  direction.zero(length);
  search.zero(length);
  for (let round = 0, first: f64 = 0, last = Infinity; round < MOST_PRODUCTS; round++) {
    const size = -riccati.solve(steps, residual, false);
    if (round === 0) first = size;
    if (!(size > (constraintCount > 0 ? REDUCTION * REDUCTION : REDUCTION) * first)) break;
    riccati.direction(steps, preconditioned);
    preconditioned.addScaled(size / last, search);
    search.copy(preconditioned);
    last = size;

    let largest: f64 = 0;
    for (let at = 0; at < length; at++)
      if (search[at] !== 0) largest = max(largest, abs(search[at]) / barrier.sizes[at]);
    const nudge = RELATIVE_NUDGE / largest;
    gradientNearby(problem, search, nudge, product);
    for (let at = 0; at < length; at++)
      product[at] = (product[at] - problem.gradient[at]) / nudge + diagonal[at] * search[at];
    const curvature = search.dot(product);
    // A nudge that leaves the model's domain tells nothing, so the preconditioner's own direction has to do.
    if (isNaN(curvature)) {
      if (round === 0) direction.copy(search);
      break;
    }
    if (curvature <= 0) return false;
    direction.addScaled(size / curvature, search);
    residual.addScaled(size / curvature, product);
  }
  return true;
}
