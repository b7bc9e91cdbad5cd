import { stateCount, stateSlots } from "../shape";
import { addScaled, Vec } from "../vec";
import { expansion } from "./expansion";
import { variables } from "./variables";

function entry(row: usize, column: i32): f64 {
  return load<f64>(row + ((<usize>column) << 3));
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
    for (let k = steps; k >= 0; k--) {
      memory.copy(this.toCome.start, this.quadratic.start, (<usize>area) << 3);
      memory.copy(this.quadratic.start, expansion.hessian(k, 0), (<usize>area) << 3);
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
      product.zero(width);
      for (let j = 0; j < stateCount; j++) addScaled(product.start, entry(row, j), expansion.dynamics(k, j), width);
      for (let j = stateCount; j < inherited; j++) product[this.origin(j)] += entry(row, j);
      if (i >= stateCount) addScaled(quadratic.address(this.origin(i) * width), 1, product.start, width);
      else {
        const dynamics = expansion.dynamics(k, i);
        for (let j = 0; j < variables.local; j++)
          addScaled(quadratic.address(j * width), entry(dynamics, j), product.start, (j + 2) & ~1);
      }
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
      for (let j = 0; j < i; j++) {
        const gain = scale * entry(row, j);
        store<f64>(gains + ((<usize>j) << 3), gain);
        addScaled(quadratic.address(j * width), gain, row, (j + 2) & ~1);
      }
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
    let slope: f64 = 0;
    for (let k = steps; k >= 0; k--) {
      if (k < steps) inherited.copy(linear);
      linear.zero(width);
      if (withOwn) addScaled(linear.start, 1, expansion.gradient(k), width);
      if (k < steps) {
        for (let i = 0; i < stateCount; i++) addScaled(linear.start, inherited[i], expansion.dynamics(k, i), width);
        for (let i = stateCount; i < variables.inherited; i++) linear[this.origin(i)] += inherited[i];
      }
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
      memory.copy(this.costates.address(k * stateSlots), linear.start, (<usize>stateCount) << 3);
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
