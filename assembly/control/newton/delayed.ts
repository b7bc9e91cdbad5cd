import { constraintCount, pathCount } from "../../shape";
import { addScaled, evenCeiling, Vec } from "../../vec";
import { Problem } from "../problem";
import { barrier } from "./barrier";
import { gradientNearby } from "./iterate";
import { riccati } from "./riccati";

// Newton's equations under delays. The expansion leaves out what passes through the lags, so products with the true
// Hessian are taken as differences of the exact gradient. Usually conjugate gradients, with the expansion as their
// preconditioner, need only a few. Where they do not, as when a path constraint binds, the Hessian is formed in full.

const RELATIVE_NUDGE: f64 = 1e-6;
/** The squared factor by which the residual of conjugate gradients must fall. */
const REDUCTION: f64 = 1e-5;
const MOST_PRODUCTS = 25;
const MOST_PRODUCTS_IF_LARGE = 200;
const LARGEST_MATRIX = 1700;
/** A variable that the barrier holds this much more firmly than the stake could move it is left out of the matrix. */
const HELD: f64 = 1e4;

export class DelayedSolver {
  /** How many conjugate gradients last took. */
  products: i32 = 0;
  private needsMatrix: bool = false;
  private hasMatrix: bool = false;
  /** The variables that the matrix covers. */
  private readonly loose: Vec = new Vec();
  private readonly matrix: Vec = new Vec();
  private readonly factor: Vec = new Vec();
  private readonly residual: Vec = new Vec();
  private readonly scratch: Vec = new Vec();
  private readonly search: Vec = new Vec();
  private readonly product: Vec = new Vec();

  reset(): void {
    this.needsMatrix = false;
  }

  /** To be called at each new iterate, with the barrier's own diagonal. */
  moveOn(problem: Problem, diagonal: Vec): void {
    this.hasMatrix = false;
    this.loose.length = 0;
    for (let at = 0; at < diagonal.length; at++) {
      const size = barrier.sizes[at];
      if (diagonal[at] * size * size < HELD * problem.scales.objective * barrier.shares[at]) this.loose.push(at);
    }
  }

  /** Solves (Hessian + `diagonal`) `direction` = -`gradient`. Returns false if that is not positive definite. */
  solve(problem: Problem, gradient: Vec, diagonal: Vec, direction: Vec): bool {
    const isLarge = this.loose.length > LARGEST_MATRIX;
    if (isLarge || !this.needsMatrix) {
      const limit = isLarge ? MOST_PRODUCTS_IF_LARGE : max(MOST_PRODUCTS, this.loose.length / (pathCount > 0 ? 8 : 2));
      const products = this.conjugateGradients(problem, gradient, diagonal, direction, limit);
      this.products = products;
      if (products < limit || isLarge) return products >= 0;
      this.needsMatrix = pathCount > 0;
    }
    if (!this.hasMatrix) this.formMatrix(problem);
    return this.solveMatrix(gradient, diagonal, direction);
  }

  /** Sets `product` to the Hessian times `search`. */
  private multiply(problem: Problem): void {
    const search = this.search;
    let largest: f64 = 0;
    for (let at = 0; at < search.length; at++)
      if (search[at] !== 0) largest = max(largest, abs(search[at]) / barrier.sizes[at]);
    const nudge = RELATIVE_NUDGE / largest;
    gradientNearby(problem, search, nudge, this.product);
    // A penalty magnifies the error of a one-sided difference.
    const isCentral = constraintCount > 0;
    if (isCentral) gradientNearby(problem, search, -nudge, this.scratch);
    const behind = isCentral ? this.scratch : problem.kkt.gradient;
    const reciprocal = (isCentral ? 0.5 : 1) / nudge;
    for (let at = 0; at < search.length; at++) this.product[at] = (this.product[at] - behind[at]) * reciprocal;
  }

  /** Returns the number of products taken, or -1 on meeting curvature that is not positive. */
  private conjugateGradients(problem: Problem, gradient: Vec, diagonal: Vec, direction: Vec, limit: i32): i32 {
    const steps = problem.run.steps;
    const search = this.search;
    this.residual.copy(gradient);
    direction.zero(gradient.length);
    search.zero(gradient.length);
    // Constraints that act through a lag make the residual's size misleading.
    const reduction = constraintCount > 0 ? 1e-3 * REDUCTION : REDUCTION;
    for (let round = 0, first: f64 = 0, last = Infinity; round < limit; round++) {
      const size = -riccati.solve(steps, this.residual, false);
      if (round === 0) first = size;
      if (!(size > reduction * first)) return round;
      riccati.direction(steps, this.scratch);
      this.scratch.addScaled(size / last, search);
      search.copy(this.scratch);
      last = size;

      this.multiply(problem);
      for (let at = 0; at < search.length; at++) this.product[at] += diagonal[at] * search[at];
      const curvature = search.dot(this.product);
      // A nudge that leaves the model's domain tells nothing, so the preconditioner's own direction has to do.
      if (isNaN(curvature)) {
        if (round === 0) direction.copy(search);
        return round;
      }
      if (curvature <= 0) return -1;
      direction.addScaled(size / curvature, search);
      this.residual.addScaled(size / curvature, this.product);
    }
    return limit;
  }

  private formMatrix(problem: Problem): void {
    const count = this.loose.length;
    const width = evenCeiling(count);
    this.matrix.zero(count * width);
    for (let i = 0; i < count; i++) {
      this.search.zero(problem.kkt.gradient.length);
      this.search[<i32>this.loose[i]] = 1;
      this.multiply(problem);
      for (let j = 0; j < count; j++) {
        const entry = this.product[<i32>this.loose[j]];
        if (isFinite(entry)) this.matrix[min(i, j) * width + max(i, j)] += i === j ? entry : 0.5 * entry;
      }
    }
    this.hasMatrix = true;
  }

  /** Gaussian elimination on the upper triangle. */
  private solveMatrix(gradient: Vec, diagonal: Vec, direction: Vec): bool {
    const count = this.loose.length;
    const width = evenCeiling(count);
    const factor = this.factor;
    const side = this.residual;
    factor.copy(this.matrix);
    side.resize(count);
    for (let i = 0; i < count; i++) side[i] = -gradient[<i32>this.loose[i]];
    for (let i = 0; i < count; i++) {
      const pivot = factor[i * width + i] + diagonal[<i32>this.loose[i]];
      if (!(pivot > 0)) return false;
      factor[i * width + i] = pivot;
      for (let j = i + 1; j < count; j++) {
        const multiple = -factor[i * width + j] / pivot;
        const from = j & ~1;
        addScaled(factor.address(j * width + from), multiple, factor.address(i * width + from), width - from);
        side[j] += multiple * side[i];
      }
    }
    direction.zero(gradient.length);
    for (let at = 0; at < gradient.length; at++) if (diagonal[at] > 0) direction[at] = -gradient[at] / diagonal[at];
    for (let i = count - 1; i >= 0; i--) {
      for (let j = i + 1; j < count; j++) side[i] -= factor[i * width + j] * side[j];
      side[i] /= factor[i * width + i];
      direction[<i32>this.loose[i]] = side[i];
    }
    return true;
  }
}

export const delayedSolver = new DelayedSolver();
