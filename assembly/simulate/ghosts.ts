import { SMALLEST_STATE } from "../../src/layout/flow";
import { Column } from "../column";
import { spareColumn } from "../flow/rows";
import { stateSlots } from "../flow/shape";
import { System } from "../flow/system";
import { Vec } from "../vec";

/** Each costs a call of the model at every step. */
const MOST_GHOSTS = 32;
/** So small that the rates are linear in it, and so large that they do not underflow. */
const TRACE: f64 = 1e-140;
/** A ghost matters once it has made up all but the last twenty powers of ten of the way back to 1. */
const MATTERING: f64 = 260 * Math.LN10;

/**
 * Populations that fell below the smallest number and were taken as 0. Their rates of growth are followed roughly,
 * to tell whether they would have come back.
 */
export class Ghosts {
  /** The state and the time of loss of each that would have grown again. */
  readonly returned: Vec = new Vec();
  /** A state that would have grown back to a size that matters, or -1. */
  mattering: i32 = -1;
  private readonly states: Vec = new Vec();
  private readonly times: Vec = new Vec();
  /** The logarithm of each one's size over `SMALLEST_STATE`. */
  private readonly heights: Vec = new Vec();
  private readonly matrix: Vec = new Vec();
  private readonly point: Column;
  private readonly base: Column;
  private readonly rates: Column;

  constructor(private readonly system: System) {
    this.point = spareColumn(system.lane, stateSlots);
    this.base = spareColumn(system.lane, stateSlots);
    this.rates = spareColumn(system.lane, stateSlots);
  }

  @inline
  get count(): i32 {
    return this.states.length;
  }

  reset(): void {
    this.returned.length = this.states.length = this.times.length = this.heights.length = 0;
    this.mattering = -1;
  }

  add(state: i32, time: f64): void {
    for (let k = 0; k < this.count; k++) if (this.states[k] === state) return;
    if (this.count === MOST_GHOSTS) return;
    this.states.push(state);
    this.times.push(time);
    this.heights.push(0);
  }

  /** Accounts for a stretch of this `length`, from the state within it at `time`. */
  follow(time: f64, state: Column, length: f64): void {
    for (let k = this.count - 1; k >= 0; k--)
      if (state[<i32>this.states[k]] > Math.sqrt(SMALLEST_STATE)) this.remove(k);
    const count = this.count;
    const matrix = this.linearise(time, state);
    // Stages such as the exposed and the infectious only grow together. Elimination leaves the growth of each loop on
    // the diagonal, at its last member (the M-matrix test of Berman and Plemmons 1979, chapter 6).
    for (let k = 0; k < count; k++) {
      const growth = matrix[k * count + k];
      if (!isFinite(growth)) continue;
      this.grow(k, growth * length);
      for (let i = k + 1; i < count && growth < 0; i++)
        for (let j = k + 1; j < count; j++)
          matrix[i * count + j] -= (matrix[i * count + k] * matrix[k * count + j]) / growth;
    }
  }

  private linearise(time: f64, state: Column): Vec {
    const count = this.count;
    const system = this.system.at(time);
    this.matrix.resize(count * count);
    this.point.copy(state, stateSlots);
    system.rates(this.point, this.base);
    for (let j = 0; j < count; j++) {
      const seeded = <i32>this.states[j];
      this.point[seeded] = TRACE;
      system.rates(this.point, this.rates);
      this.point[seeded] = state[seeded];
      for (let i = 0; i < count; i++) {
        const other = <i32>this.states[i];
        this.matrix[i * count + j] = (this.rates[other] - this.base[other]) / TRACE;
      }
    }
    return this.matrix;
  }

  private grow(ghost: i32, growth: f64): void {
    this.heights[ghost] += growth;
    if (this.heights[ghost] > MATTERING && this.mattering < 0) this.mattering = <i32>this.states[ghost];
    if (!(this.heights[ghost] > 1) || isNaN(this.times[ghost])) return;
    this.returned.push(this.states[ghost]);
    this.returned.push(this.times[ghost]);
    this.times[ghost] = NaN;
  }

  private remove(ghost: i32): void {
    this.states[ghost] = this.states[--this.states.length];
    this.times[ghost] = this.times[--this.times.length];
    this.heights[ghost] = this.heights[--this.heights.length];
  }
}
