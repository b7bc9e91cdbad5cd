import { addProduct, choose, div, splat, sub } from "../../math/lanes";
import { Vec } from "../../vec";
import { Barrier } from "./barrier";
import { Dense } from "./dense";
import { Variables } from "./variables";

/** The variables' bounds, as the barrier's first entries: all the lower ones, then all the upper ones. */
export class Bounds {
  /**
   * A slope, per unit of mu, that stops a barrier on one side alone from pushing its variable away for ever
   * (Waechter and Biegler 2006, section 3.7).
   */
  readonly damping: Vec = new Vec();

  constructor(
    private readonly variables: Variables,
    private readonly barrier: Barrier,
  ) {}

  get entries(): i32 {
    return 2 * this.variables.count;
  }

  prepare(): void {
    const variables = this.variables;
    for (let at = 0; at < variables.count; at++) {
      if (isFinite(variables.lower[at])) this.barrier.use(at, variables.weights[at]);
      if (isFinite(variables.upper[at])) this.barrier.use(variables.count + at, variables.weights[at]);
    }
    this.followSizes();
  }

  followSizes(): void {
    const count = this.variables.count;
    const weights = this.barrier.weights;
    this.damping.resize(count);
    for (let at = 0; at < count; at += 2)
      this.damping.setPair(at, div(sub(weights.pair(at), weights.pair(count + at)), this.variables.sizes.pair(at)));
  }

  /** Writes the distances of `values` from their bounds. */
  measureSlacks(values: Vec, slacks: Vec): void {
    const variables = this.variables;
    for (let at = 0, count = variables.count; at < count; at += 2) {
      const value = values.pair(at);
      slacks.setPair(at, choose(this.isUsed(at), sub(value, variables.lower.pair(at)), splat(1)));
      slacks.setPair(count + at, choose(this.isUsed(count + at), sub(variables.upper.pair(at), value), splat(1)));
    }
  }

  /** Writes what the bounds add to the diagonal of Newton's matrix, z/s. */
  writeDiagonal(diagonal: Vec): void {
    this.writeRatios(this.barrier.duals, 1, diagonal);
  }

  /** Writes what they add to the gradient. */
  writeGradient(mu: f64, gradient: Vec): void {
    this.writeRatios(this.barrier.targets, -1, gradient);
    gradient.addScaled(mu, this.damping);
  }

  /** Passes the variables' step on to the slacks. */
  follow(direction: Vec): void {
    const steps = this.barrier.slackSteps;
    for (let at = 0, count = this.variables.count; at < count; at += 2) {
      steps.setPair(at, v128.and(direction.pair(at), this.isUsed(at)));
      steps.setPair(count + at, v128.and(f64x2.neg(direction.pair(at)), this.isUsed(count + at)));
    }
  }

  /** `wanted`, cut short so that the variable keeps the fraction `kept` of its distance from each bound. */
  @inline
  limit(at: i32, wanted: f64, kept: f64): f64 {
    const value = this.variables.values[at];
    const lower = this.variables.lower[at];
    const upper = this.variables.upper[at];
    const least = value - (1 - kept) * (value - lower);
    const most = value + (1 - kept) * (upper - value);
    const limited = Dense.within(wanted, least, most);
    return limited > lower && limited < upper ? limited : value;
  }

  @inline
  private isUsed(entry: i32): v128 {
    return f64x2.gt(this.barrier.weights.pair(entry), splat(0));
  }

  private writeRatios(numerators: Vec, signOfLower: f64, target: Vec): void {
    const count = this.variables.count;
    const slacks = this.barrier.slacks;
    target.resize(count);
    for (let at = 0; at < count; at += 2) {
      const upper = div(numerators.pair(count + at), slacks.pair(count + at));
      target.setPair(at, addProduct(upper, splat(signOfLower), div(numerators.pair(at), slacks.pair(at))));
    }
  }
}
