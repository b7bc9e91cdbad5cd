import { log } from "../../math/exponential";
import { addProduct, choose, clamp, div, mul, splat, sub, sumOfLanes } from "../../math/lanes";
import { Vec } from "../../vec";
import { sizeOfControl } from "../pontryagin";
import { Problem } from "../problem";
import { variables } from "./variables";

/** A step may cover all but this fraction of the way to a bound. */
const MARGIN: f64 = 0.005;
/** How far a dual variable may stray from the value that its distance implies. */
const DUAL_SPREAD: f64 = 1e6;

/** One side's bounds on every variable, with the primal-dual logarithmic barrier that keeps them. */
class Side {
  readonly bounds: Vec = new Vec();
  readonly duals: Vec = new Vec();

  /** `sign` is 1 for lower bounds and -1 for upper ones. */
  constructor(readonly sign: f64) {}

  /** 1 where the variable is held or has no such bound, so that formulas stay finite. */
  distance(values: Vec, at: i32, strength: v128): v128 {
    const distance = mul(splat(this.sign), sub(values.pair(at), this.bounds.pair(at)));
    return choose(f64x2.gt(strength, splat(0)), distance, splat(1));
  }

  strength(shares: Vec, at: i32, mu: f64): v128 {
    return v128.and(mul(shares.pair(at), splat(mu)), f64x2.lt(f64x2.abs(this.bounds.pair(at)), splat(Infinity)));
  }
}

export class Barrier {
  readonly lower: Side = new Side(1);
  readonly upper: Side = new Side(-1);
  /** Each variable's share of the horizon, discounted; 0 if it is not free. */
  readonly shares: Vec = new Vec();
  readonly sizes: Vec = new Vec();
  /** A slope that stops a barrier on one side alone from pushing its variable away for ever. */
  private readonly tilts: Vec = new Vec();

  /** Sets the bounds and sizes. Duals are left alone. */
  prepare(problem: Problem): void {
    const run = problem.run;
    const length = run.controls.length;
    this.shares.zero(length);
    this.tilts.zero(length);
    this.sizes.zero(length);
    this.lower.bounds.zero(length);
    this.upper.bounds.zero(length);
    for (let j = 0; j < variables.free; j++) {
      const control = <i32>variables.controls[j];
      const size = sizeOfControl(problem, run.controls, control);
      for (let k = 0; k <= run.steps; k++) {
        this.define(
          variables.index(j, k),
          problem.lower(control),
          problem.upper(control),
          size,
          variables.weights[k] * variables.density[k],
        );
      }
    }
    if (variables.hasEnd) this.define(variables.endIndex, variables.earliest, variables.latest, run.span, 1);
  }

  private define(at: i32, lower: f64, upper: f64, size: f64, share: f64): void {
    this.lower.bounds[at] = lower;
    this.upper.bounds[at] = upper;
    this.sizes[at] = size;
    this.shares[at] = share;
    this.tilts[at] = (share * (<f64>isFinite(lower) - <f64>isFinite(upper))) / size;
  }

  private side(index: i32): Side {
    return index === 0 ? this.lower : this.upper;
  }

  centreDuals(values: Vec, mu: f64): void {
    for (let index = 0; index < 2; index++) {
      const side = this.side(index);
      side.duals.resize(values.length);
      for (let at = 0; at < values.length; at += 2) {
        const strength = side.strength(this.shares, at, mu);
        side.duals.setPair(at, div(strength, side.distance(values, at, strength)));
      }
    }
  }

  value(values: Vec, mu: f64): f64 {
    let sum = splat(0);
    for (let index = 0; index < 2; index++) {
      const side = this.side(index);
      for (let at = 0; at < values.length; at += 2) {
        const strength = side.strength(this.shares, at, mu);
        sum = sub(sum, mul(strength, log(side.distance(values, at, strength))));
      }
    }
    return sumOfLanes(sum) + mu * this.tilts.dot(values);
  }

  /** Writes the barrier's gradient, and its primal-dual Hessian, which is diagonal. */
  expand(values: Vec, mu: f64, gradient: Vec, diagonal: Vec): void {
    gradient.zero(values.length);
    gradient.addScaled(mu, this.tilts);
    diagonal.zero(values.length);
    for (let index = 0; index < 2; index++) {
      const side = this.side(index);
      for (let at = 0; at < values.length; at += 2) {
        const strength = side.strength(this.shares, at, mu);
        const nearness = div(splat(1), side.distance(values, at, strength));
        gradient.setPair(at, addProduct(gradient.pair(at), splat(-side.sign), mul(strength, nearness)));
        diagonal.setPair(at, addProduct(diagonal.pair(at), side.duals.pair(at), nearness));
      }
    }
  }

  /** Follows Newton's `direction` from `before` with the duals, after a step to `after`. */
  updateDuals(before: Vec, direction: Vec, after: Vec, mu: f64): void {
    for (let index = 0; index < 2; index++) {
      const side = this.side(index);
      for (let at = 0; at < before.length; at += 2) {
        const strength = side.strength(this.shares, at, mu);
        const dual = side.duals.pair(at);
        const full = div(
          sub(strength, mul(dual, mul(splat(side.sign), direction.pair(at)))),
          side.distance(before, at, strength),
        );
        const implied = div(strength, side.distance(after, at, strength));
        side.duals.setPair(
          at,
          clamp(
            f64x2.pmax(full, mul(dual, splat(MARGIN))),
            div(implied, splat(DUAL_SPREAD)),
            mul(implied, splat(DUAL_SPREAD)),
          ),
        );
      }
    }
  }

  /** `wanted`, cut short so that it stays strictly inside the bounds when coming from `value`. */
  limit(at: i32, value: f64, wanted: f64): f64 {
    const lower = this.lower.bounds[at];
    const upper = this.upper.bounds[at];
    let limited = wanted;
    if (isFinite(lower)) limited = max(limited, lower + MARGIN * (value - lower));
    if (isFinite(upper)) limited = min(limited, upper - MARGIN * (upper - value));
    return limited > lower && limited < upper ? limited : value;
  }

  /** The longest step along `direction`, up to 1, that `limit` would leave alone. */
  longestStep(values: Vec, direction: Vec): f64 {
    let steepest = splat(1 - MARGIN);
    for (let index = 0; index < 2; index++) {
      const side = this.side(index);
      for (let at = 0; at < values.length; at += 2) {
        const strength = side.strength(this.shares, at, 1);
        const approach = div(mul(splat(-side.sign), direction.pair(at)), side.distance(values, at, strength));
        steepest = f64x2.pmax(steepest, v128.and(approach, f64x2.gt(strength, splat(0))));
      }
    }
    return (1 - MARGIN) / max(f64x2.extract_lane(steepest, 0), f64x2.extract_lane(steepest, 1));
  }
}

export const barrier = new Barrier();
