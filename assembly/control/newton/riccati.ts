import { addProduct, splat } from "../../math/lanes";
import { stateCount, stateSlots } from "../../shape";
import { addScaled, Vec } from "../../vec";
import { expansion } from "./expansion";
import { variables } from "./variables";

function entry(row: usize, column: i32): f64 {
  return load<f64>(row + ((<usize>column) << 3));
}

/** Sets `sum` to the rows of step `k`'s dynamics, weighted by the doubles at `weights`. */
function combineDynamics(k: i32, weights: usize, sum: Vec): void {
  const stride = (<usize>variables.width) << 3;
  const dynamics = expansion.dynamics(k, 0);
  const end = weights + ((<usize>stateCount) << 3);
  for (let at: usize = 0; at < stride; at += 16) {
    let total = splat(0);
    for (let weight = weights, cell = dynamics + at; weight < end; weight += 8, cell += stride)
      total = addProduct(total, v128.load64_splat(weight), v128.load(cell));
    v128.store(sum.start + at, total);
  }
}

/**
 * Minimises the expansion by a Riccati recursion, in time proportional to the number of steps.
 *
 * Each step chooses the controls at its far node; before the first, the final time and the controls at node 0 are
 * chosen. Going backwards, the chosen entries are eliminated one at a time from the step's quadratic, last first.
 * Each leaves a "rule": its pivot, and its gains on all the entries before it. Rules are stored like controls.
 */
export class Riccati {
  private readonly gains: Vec = new Vec();
  private readonly pivots: Vec = new Vec();
  /** Each variable's change when the entries before it are unchanged. */
  readonly offsets: Vec = new Vec();
  /** The derivative by each variable, later ones responding to it. */
  readonly slopes: Vec = new Vec();
  /** The derivative of the best cost to come by the state: costates that stay small in an unstable system. */
  readonly costates: Vec = new Vec();

  private readonly quadratic: Vec = new Vec();
  private readonly toCome: Vec = new Vec();
  private readonly product: Vec = new Vec();
  private readonly linear: Vec = new Vec();
  private readonly inheritedLinear: Vec = new Vec();

  /** The gains of the variable at `index`. */
  @inline
  gainsOf(index: i32): usize {
    return this.gains.address(index * variables.width);
  }

  /** Where inherited entry `i` of the next step stands in this step's local vector, if it is not a state. */
  @inline
  private origin(i: i32): i32 {
    return i < variables.firstControl ? i : i + variables.free;
  }

  /** `diagonal` is added to the Hessian. Returns false if the result is not positive definite. */
  factor(steps: i32, diagonal: Vec): bool {
    const width = variables.width;
    const area = variables.local * width;
    this.gains.resize(<i32>min<i64>(<i64>diagonal.length * width, i32.MAX_VALUE));
    this.pivots.resize(diagonal.length);
    this.quadratic.resize(area);
    this.toCome.resize(area);
    this.product.resize(width);
    for (let k = steps; k >= 0; k--) {
      const hessian = expansion.hessian(k, 0);
      for (let at = 0; at < area; at += 2) {
        this.toCome.setPair(at, this.quadratic.pair(at));
        this.quadratic.setPair(at, v128.load(hessian + ((<usize>at) << 3)));
      }
      if (k < steps) this.addCostToCome(k);
      if (
        !this.eliminate(
          k,
          k < steps ? variables.local : variables.inherited,
          k > 0 ? variables.inherited : stateCount,
          diagonal,
        )
      )
        return false;
    }
    return true;
  }

  /** Adds F' P F, where P is `toCome` and F takes the local vector to what the next step inherits. */
  private addCostToCome(k: i32): void {
    const width = variables.width;
    const inherited = variables.inherited;
    const product = this.product;
    const quadratic = this.quadratic;
    for (let i = 0; i < inherited; i++) {
      const row = this.toCome.address(i * width);
      combineDynamics(k, row, product);
      for (let j = stateCount; j < inherited; j++) product[this.origin(j)] += entry(row, j);
      if (i >= stateCount) addScaled(quadratic.address(this.origin(i) * width), 1, product.start, width);
      else this.addOuter(expansion.dynamics(k, i), product.start, variables.local);
    }
  }

  /** Adds the outer product of two rows to the lower triangle of the first `count` rows of `quadratic`. */
  private addOuter(left: usize, right: usize, count: i32): void {
    const stride = (<usize>variables.width) << 3;
    for (let last: usize = 0, row = this.quadratic.start; last < (<usize>count) << 3; last += 8, row += stride) {
      const factor = v128.load64_splat(left + last);
      for (let at: usize = 0; at <= last; at += 16)
        v128.store(row + at, addProduct(v128.load(row + at), factor, v128.load(right + at)));
    }
  }

  /** Works on the lower triangle, and mirrors what is left of it. */
  private eliminate(k: i32, from: i32, to: i32, diagonal: Vec): bool {
    const width = variables.width;
    const quadratic = this.quadratic;
    for (let i = from - 1; i >= to; i--) {
      const index = variables.indexOfLocal(i, k);
      const row = quadratic.address(i * width);
      const pivot = entry(row, i) + diagonal[index];
      if (!(pivot > 0)) return false;
      this.pivots[index] = pivot;
      const gains = this.gainsOf(index);
      const scale = -1 / pivot;
      for (let j = 0; j < i; j++) store<f64>(gains + ((<usize>j) << 3), scale * entry(row, j));
      this.addOuter(gains, row, i);
    }
    for (let i = 0; i < to; i++) for (let j = 0; j < i; j++) quadratic[j * width + i] = quadratic[i * width + j];
    return true;
  }

  /**
   * Finds the offsets for the linear term `gradient`, plus the expansion's own if `withOwn`.
   * Returns the slope of the cost along the minimising direction, which is negative.
   */
  solve(steps: i32, gradient: Vec, withOwn: bool): f64 {
    const width = variables.width;
    const linear = this.linear;
    const inherited = this.inheritedLinear;
    this.offsets.zero(gradient.length);
    this.slopes.zero(gradient.length);
    this.costates.zero((steps + 2) * stateSlots);
    linear.zero(width);
    inherited.resize(width);
    let slope: f64 = 0;
    for (let k = steps; k >= 0; k--) {
      // The costates of the next node are the first entries that it inherits.
      if (k < steps) {
        for (let i = stateCount; i < variables.inherited; i++) inherited[i] = linear[i];
        combineDynamics(k, this.costates.address((k + 1) * stateSlots), linear);
        for (let i = stateCount; i < variables.inherited; i++) linear[this.origin(i)] += inherited[i];
      }
      if (withOwn) addScaled(linear.start, 1, expansion.gradient(k), width);
      const last = k > 0 ? variables.inherited : stateCount;
      for (let i = (k < steps ? variables.local : variables.inherited) - 1; i >= last; i--) {
        const index = variables.indexOfLocal(i, k);
        const total = linear[i] + gradient[index];
        const gains = this.gainsOf(index);
        this.slopes[index] = linear[i];
        this.offsets[index] = -total / this.pivots[index];
        slope += total * this.offsets[index];
        for (let j = 0; j < i; j++) linear[j] += total * entry(gains, j);
      }
      for (let state = 0; state < stateCount; state++) this.costates[k * stateSlots + state] = linear[state];
    }
    return slope;
  }

  /** The change that entry `i` of step `k` makes in response to `changes` in the entries before it. */
  response(index: i32, i: i32, changes: Vec): f64 {
    const gains = this.gainsOf(index);
    let sum: f64 = 0;
    for (let j = 0; j < i; j++) sum += entry(gains, j) * changes[j];
    return sum;
  }

  /** Follows the rules through the linear dynamics, which gives the minimising change of every variable. */
  direction(steps: i32, direction: Vec): void {
    const changes = this.linear;
    const next = this.inheritedLinear;
    direction.zero(this.offsets.length);
    changes.zero(variables.width);
    next.resize(stateCount);
    for (let k = 0; k < steps; k++) {
      for (let i = k > 0 ? variables.inherited : stateCount; i < variables.local; i++) {
        const index = variables.indexOfLocal(i, k);
        changes[i] = this.offsets[index] + this.response(index, i, changes);
        direction[index] = changes[i];
      }
      for (let i = 0; i < stateCount; i++) {
        const dynamics = expansion.dynamics(k, i);
        let sum: f64 = 0;
        for (let j = 0; j < variables.local; j++) sum += entry(dynamics, j) * changes[j];
        next[i] = sum;
      }
      for (let i = 0; i < variables.inherited; i++) changes[i] = i < stateCount ? next[i] : changes[this.origin(i)];
    }
  }
}

export const riccati = new Riccati();
