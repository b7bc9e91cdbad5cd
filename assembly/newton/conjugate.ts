import { Problem } from "../batch/problem";
import { Vec } from "../vec";
import { barrier } from "./barrier";
import { gradientNearby } from "./iterate";
import { riccati } from "./riccati";

// The expansion leaves out what passes through the lags. With delays it therefore serves as the preconditioner of
// conjugate gradients on the true Newton equations, whose products are differences of the exact gradient.

const MOST_PRODUCTS = 40;
/** The squared factor by which the residual must fall. */
const REDUCTION: f64 = 1e-4;
const RELATIVE_NUDGE: f64 = 1e-6;

const residual = new Vec();
const preconditioned = new Vec();
const search = new Vec();
const product = new Vec();

/** Solves (Hessian + `diagonal`) `direction` = -`gradient`, as far as the curvature stays positive. */
export function solveByConjugateGradients(problem: Problem, gradient: Vec, diagonal: Vec, direction: Vec): void {
  const steps = problem.run.steps;
  const length = gradient.length;
  residual.copy(gradient);
  direction.zero(length);
  search.zero(length);
  for (let round = 0, first: f64 = 0, last = Infinity; round < MOST_PRODUCTS; round++) {
    const size = -riccati.solve(steps, residual, false);
    if (round === 0) first = size;
    if (!(size > REDUCTION * first)) return;
    riccati.direction(steps, preconditioned);
    preconditioned.addScaled(size / last, search);
    search.copy(preconditioned);
    last = size;

    let largest: f64 = 0;
    for (let at = 0; at < length; at++) if (search[at] !== 0) largest = max(largest, abs(search[at]) / barrier.sizes[at]);
    const nudge = RELATIVE_NUDGE / largest;
    gradientNearby(problem, search, nudge, product);
    for (let at = 0; at < length; at++) product[at] = (product[at] - problem.gradient[at]) / nudge + diagonal[at] * search[at];
    const curvature = search.dot(product);
    if (!(curvature > 0)) {
      direction.addScaled(1, search);
      return;
    }
    direction.addScaled(size / curvature, search);
    residual.addScaled(size / curvature, product);
  }
}
