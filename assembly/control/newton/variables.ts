import { Header } from "../../../src/layout/index";
import { Run } from "../../grid/run";
import { exp } from "../../math/exponential";
import { controlCount, lagSlot, stateCount, tapCount, tapSource } from "../../shape";
import { evenCeiling, Vec } from "../../vec";
import { fillWeights } from "../pontryagin";
import { Problem } from "../problem";

/**
 * What Newton's method may change: the free controls at every node, and perhaps the final time.
 *
 * Step k is a function of its "local" vector: the state, the final time if free, the free controls at node k, and
 * those at node k + 1. All but the last part is what the step inherits.
 */
export class Variables {
  /** Where each free control begins in a run's `controls`, and which control it is. */
  readonly offsets: Vec = new Vec();
  readonly controls: Vec = new Vec();
  free: i32 = 0;
  hasEnd: bool = false;
  endIndex: i32 = 0;
  /** Where the inherited controls begin in a local vector. */
  firstControl: i32 = 0;
  inherited: i32 = 0;
  local: i32 = 0;
  /** `local`, rounded up to whole pairs. */
  width: i32 = 0;

  readonly weights: Vec = new Vec();
  /** Each node's discount, relative to the mean over the horizon and divided by its length. */
  readonly density: Vec = new Vec();

  /** The times for one final time, and their derivatives by the final time. */
  private readonly baseTimes: Vec = new Vec();
  readonly drift: Vec = new Vec();
  /** The final time may not cross a breakpoint on one grid. */
  earliest: f64 = 0;
  latest: f64 = 0;

  prepare(problem: Problem): void {
    const run = problem.run;
    this.offsets.length = 0;
    this.controls.length = 0;
    for (let control = 0; control < controlCount; control++) {
      if (!problem.isFree(control)) continue;
      this.offsets.push(control * run.stride);
      this.controls.push(control);
    }
    this.free = this.controls.length;
    this.hasEnd = problem.hasFreeEnd;
    this.endIndex = controlCount * run.stride;
    this.firstControl = stateCount + <i32>this.hasEnd;
    this.inherited = this.firstControl + this.free;
    this.local = this.inherited + this.free;
    this.width = evenCeiling(this.local);
    fillWeights(run, this.weights);
    this.fillDensity(problem);
    if (this.hasEnd) this.fillDrift(problem);
  }

  /** The index in a run's `controls` of free control `j` at node `k`. */
  @inline
  index(j: i32, k: i32): i32 {
    return <i32>this.offsets[j] + k;
  }

  /** The index in a run's `controls` of entry `i` of step `k`'s local vector, which must not be a state. */
  @inline
  indexOfLocal(i: i32, k: i32): i32 {
    if (i < this.firstControl) return this.endIndex;
    return i < this.inherited ? this.index(i - this.firstControl, k) : this.index(i - this.inherited, k + 1);
  }

  timeAt(k: i32, end: f64): f64 {
    const last = this.baseTimes.length - 1;
    return k === last ? end : this.baseTimes[k] + this.drift[k] * (end - this.baseTimes[last]);
  }

  /** Moves the nodes of `run` to suit the final time among its controls. */
  stretch(run: Run): void {
    if (this.hasEnd) for (let k = 0; k <= run.steps; k++) run.times[k] = this.timeAt(k, run.controls[this.endIndex]);
  }

  /** To be called when nodes have been moved other than by `stretch`. */
  rebase(run: Run): void {
    this.baseTimes.copy(run.times);
  }

  private fillDensity(problem: Problem): void {
    const run = problem.run;
    this.density.resize(run.steps + 1);
    let total: f64 = 0;
    for (let k = 0; k <= run.steps; k++) {
      const exponent = max(-problem.constants[Header.Discount] * (run.times[k] - run.times[0]), -200);
      this.density[k] = f64x2.extract_lane(exp(f64x2.splat(exponent)), 0);
      total += this.density[k] * this.weights[k];
    }
    for (let k = 0; k <= run.steps; k++) this.density[k] /= total;
  }

  /** Nodes up to the last breakpoint stay where they are, and the rest stretch evenly. */
  private fillDrift(problem: Problem): void {
    const run = problem.run;
    const constants = problem.constants;
    let anchor = run.times[0];
    this.latest = constants[Header.End];
    for (let i = 0; i < tapCount + problem.breakpoints.length; i++) {
      const time = i < tapCount ? run.times[0] + constants[lagSlot + i] : problem.breakpoints[i - tapCount];
      if (time < run.end) anchor = max(anchor, time);
      else if (time >= run.end) this.latest = min(this.latest, time);
    }
    // A delayed control stops mattering one lag before the end, so those last nodes move with the end.
    let tail: f64 = 0;
    for (let tap = 0; tap < tapCount; tap++) {
      const lag = constants[lagSlot + tap];
      if (tapSource(tap) >= stateCount && anchor + lag < run.end) tail = max(tail, lag);
    }
    this.earliest = max(anchor + tail, constants[Header.EarliestEnd]);
    this.rebase(run);
    this.drift.resize(run.steps + 1);
    for (let k = 0; k <= run.steps; k++)
      this.drift[k] = min(max(0, (run.times[k] - anchor) / (run.end - tail - anchor)), 1);
  }
}

export const variables = new Variables();
