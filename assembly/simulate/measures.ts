import { List, Reducer } from "../../src/layout/flow";
import { Column } from "../column";
import { spareColumn } from "../flow/rows";
import {
  clockCount,
  guardCount,
  list,
  measureCount,
  measureStartSlot,
  rateClockCount,
  rateGuardCount,
} from "../flow/shape";
import { Quantity } from "../flow/site";
import { System } from "../flow/system";
import { Curve } from "../switching/curve";
import { Vec } from "../vec";
import { Guards } from "./guards";
import { LaneClocks } from "./lane-clocks";
import { coarseWeightOf, NODES, nodeTime, weightOf } from "./nodes";
import { Path } from "./path";
import { accuracy } from "./request";

/** A peak is searched for once its stretch is sampled this well. */
const RESOLVED: f64 = 1e-3;
/** An integrand is judged against at least this share of its largest size so far. */
const SMALLEST_JUDGED: f64 = 1e-3;
/** Halving gains nothing on an integrand that is all rounding, so a round may be halved only this often. */
const MOST_HALVINGS = 200;
/** A measured expression may switch this often within one round. */
const MOST_SWITCHES_A_ROUND = 100000;

/**
 * The measures of the row on one lane. They are taken from the dense output, and have switches of their own,
 * so asking for a measure never changes the steps or the rest of the row.
 */
export class Measures extends Curve {
  /** Whether their switches could not all be followed. */
  hasFailed: bool = false;
  private readonly values: Vec = new Vec();
  private readonly largest: Vec = new Vec();
  private readonly samples: Vec = new Vec();
  private readonly out: Column;
  private readonly clocks: LaneClocks;
  private readonly guards: Guards;
  private followed: i32 = 0;
  private halvings: i32 = 0;

  constructor(
    private readonly system: System,
    private readonly path: Path,
  ) {
    super();
    this.out = spareColumn(system.lane, measureCount);
    this.clocks = new LaneClocks(system, rateClockCount, clockCount);
    this.guards = new Guards(system, path, rateGuardCount, guardCount, false);
    this.samples.resize(NODES * measureCount);
  }

  reset(time: f64): void {
    this.hasFailed = false;
    this.values.zero(measureCount);
    this.largest.zero(measureCount);
    for (let measure = 0; measure < measureCount; measure++)
      if (reducerOf(measure) === Reducer.Maximum) this.values[measure] = -Infinity;
    this.clocks.reset(time);
    this.guards.reset();
  }

  /** Takes in the state at an instant: the start, the end, or either side of an interruption. */
  touch(time: f64): void {
    this.clocks.settle(time);
    this.guards.settle(time, this.path.state);
    const values = this.evaluate(time, this.path.state);
    for (let measure = 0; measure < measureCount; measure++) {
      if (time < this.startOf(measure)) continue;
      if (reducerOf(measure) === Reducer.Final) this.values[measure] = values[measure];
      else if (reducerOf(measure) === Reducer.Maximum)
        this.values[measure] = max(this.values[measure], values[measure]);
    }
  }

  /** Takes in the round, one smooth stretch at a time. */
  follow(): void {
    const path = this.path;
    for (let from = path.from, count = 0; from < path.to && !this.hasFailed; count++) {
      let to = path.to;
      for (let measure = 0; measure < measureCount; measure++)
        if (this.startOf(measure) > from) to = min(to, this.startOf(measure));
      const tick = this.clocks.next(from, to);
      this.hasFailed = isNaN(tick) || count === MOST_SWITCHES_A_ROUND;
      if (tick < to) to = tick;
      const crossing = rateGuardCount < guardCount ? this.guards.firstCrossing(from, to) : Infinity;
      if (crossing < to) to = crossing;
      this.halvings = 0;
      this.reduce(from, to);
      if (crossing === to) this.guards.cross(to, path.at(to));
      if (tick === to) this.clocks.settle(to);
      if (tick === to || crossing === to) this.guards.settle(to, path.at(to));
      from = to;
    }
  }

  /** Of a run that has been touched at its `end`. */
  result(measure: i32, end: f64): f64 {
    const duration = end - this.startOf(measure);
    if (duration < 0) return NaN;
    if (list(List.Reductions)[measure] === Reducer.Minimum) return 0 - this.values[measure];
    return reducerOf(measure) === Reducer.Mean ? this.values[measure] / duration : this.values[measure];
  }

  /** Upside down, so that its peak is a least value. */
  at(time: f64): f64 {
    return -this.evaluate(time, this.path.shownAt(time))[this.followed];
  }

  private startOf(measure: i32): f64 {
    return max(this.system.constants[measureStartSlot + measure], this.system.start);
  }

  private counts(measure: i32, from: f64): bool {
    return from >= this.startOf(measure) && reducerOf(measure) !== Reducer.Final;
  }

  private evaluate(time: f64, state: Column): Column {
    this.system.at(time).evaluate(Quantity.Measured, state, this.out, measureCount);
    return this.out;
  }

  /** Adaptive quadrature by two nested Clenshaw-Curtis rules. */
  private reduce(from: f64, to: f64): void {
    let isWanted = false;
    for (let measure = 0; measure < measureCount; measure++) if (this.counts(measure, from)) isWanted = true;
    if (!isWanted) return;
    for (let node = 0; node < NODES; node++) {
      const time = nodeTime(node, from, to);
      const values = this.evaluate(time, this.path.shownAt(time));
      for (let measure = 0; measure < measureCount; measure++) this.samples[measure * NODES + node] = values[measure];
    }
    const middle = 0.5 * (from + to);
    if (this.halvings < MOST_HALVINGS && middle > from && middle < to && !this.isResolved(from, to)) {
      this.halvings++;
      this.reduce(from, middle);
      this.reduce(middle, to);
      return;
    }
    for (let measure = 0; measure < measureCount; measure++) {
      if (!this.counts(measure, from)) continue;
      if (reducerOf(measure) === Reducer.Maximum) this.climb(measure, from, to);
      else
        for (let node = 0; node < NODES; node++)
          this.values[measure] += (to - from) * weightOf(node) * this.samples[measure * NODES + node];
    }
  }

  private isResolved(from: f64, to: f64): bool {
    // A short part of a round may be less exact, which lets the halving end at a root's infinite slope.
    const allowance = sqrt(this.path.length / (to - from));
    for (let measure = 0; measure < measureCount; measure++) {
      if (!this.counts(measure, from)) continue;
      let error: f64 = 0;
      let size: f64 = 0;
      for (let node = 0; node < NODES; node++) {
        const value = this.samples[measure * NODES + node];
        error += (weightOf(node) - coarseWeightOf(node)) * value;
        size += weightOf(node) * abs(value);
      }
      if (size > this.largest[measure]) this.largest[measure] = size;
      const tolerance = reducerOf(measure) === Reducer.Maximum ? RESOLVED : accuracy;
      if (abs(error) > allowance * tolerance * (size + SMALLEST_JUDGED * this.largest[measure])) return false;
    }
    return true;
  }

  private climb(measure: i32, from: f64, to: f64): void {
    const samples = this.samples;
    const first = measure * NODES;
    let top = 0;
    for (let node = 1; node < NODES; node++) if (!(samples[first + node] <= samples[first + top])) top = node;
    const highest = samples[first + top];
    const node = min(max(top, 1), NODES - 2);
    const before = samples[first + node - 1];
    const after = samples[first + node + 1];
    this.values[measure] = max(this.values[measure], highest);
    // Between samples a peak cannot rise by more than they differ.
    if (2 * highest - min(before, after) <= this.values[measure]) return;
    this.followed = measure;
    const middle = nodeTime(node, from, to);
    const lowest = this.lowest(
      nodeTime(node - 1, from, to),
      -before,
      middle,
      -samples[first + node],
      nodeTime(node + 1, from, to),
      -after,
    );
    this.values[measure] = max(this.values[measure], -lowest);
  }
}

function reducerOf(measure: i32): i32 {
  const reducer = <i32>list(List.Reductions)[measure];
  return reducer === Reducer.Minimum ? Reducer.Maximum : reducer;
}
