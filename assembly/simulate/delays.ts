import { Column } from "../column";
import { spareColumn } from "../flow/rows";
import { lagSlot, stateCount, tapCount } from "../flow/shape";
import { System } from "../flow/system";
import { SAME_TIME } from "../switching/curve";
import { Vec } from "../vec";
import { Path } from "./path";
import { Round } from "./round";

/** Which derivative of the state jumps at a time. Each passage through a lag raises it by one. */
export enum Roughness {
  State,
  Rate,
  Corner,
  /** From here on the error control copes unaided. */
  Smooth = 6,
}

/** With several lags the echoes multiply, so beyond this many only the rough ones are kept. */
const MOST_FAINT_ECHOES = 200;
/** A round that reads itself is repeated about this often, so it pays only if it is this many lags long. */
const WORTH_OVERLAPPING: f64 = 6;
const MOST_REPEATS = 16;
/** Repeats end when they change the result by this share of the local tolerance. */
const SETTLED: f64 = 0.002;

export enum Overlap {
  Settled,
  Unsettled,
  Hopeless,
}

/**
 * What lags add to one lane's run: the times at which they bring a discontinuity back, and the iteration of a round
 * that is longer than a lag (Bellen and Zennaro 2003, chapter 4).
 */
export class Delays {
  /** How often the present round has been repeated. */
  repeats: i32 = 0;
  private shortest: f64 = Infinity;
  private lastChange: f64 = 0;
  /** The echoes to come, the latest first, and the roughness of each. */
  private readonly times: Vec = new Vec();
  private readonly orders: Vec = new Vec();
  private readonly previous: Column;

  constructor(
    private readonly system: System,
    private readonly path: Path,
    private readonly round: Round,
  ) {
    this.previous = spareColumn(system.lane, stateCount);
  }

  get nextEcho(): f64 {
    return this.times.length > 0 ? this.times[this.times.length - 1] : Infinity;
  }

  reset(): void {
    this.times.length = this.orders.length = this.repeats = 0;
    this.shortest = Infinity;
    for (let tap = 0; tap < tapCount; tap++)
      if (this.lagOf(tap) > 0) this.shortest = min(this.shortest, this.lagOf(tap));
  }

  /** Takes the echoes that are due, and schedules theirs and those of a discontinuity of this `roughness`. */
  pass(time: f64, roughness: i32): void {
    while (this.nextEcho <= time + SAME_TIME * abs(time)) {
      roughness = min(roughness, <i32>this.orders[--this.orders.length]);
      this.times.length--;
    }
    if (roughness >= (this.times.length < MOST_FAINT_ECHOES ? Roughness.Smooth : Roughness.Corner)) return;
    for (let tap = 0; tap < tapCount; tap++)
      if (this.lagOf(tap) > 0) this.schedule(time + this.lagOf(tap), roughness + 1);
  }

  limit(length: f64): f64 {
    return length < WORTH_OVERLAPPING * this.shortest ? min(length, this.shortest) : length;
  }

  /** Puts the round just attempted into the past as a draft, and tells whether it agrees with the one that it read. */
  draft(tolerance: f64): Overlap {
    const path = this.path;
    const system = this.system;
    this.dropDrafts();
    system.past.draft(path.from, path.middle - path.from, this.round.first.dense, system.lane);
    system.past.draft(path.middle, path.to - path.middle, this.round.second.dense, system.lane);
    system.shadowPast.draft(path.from, path.length, this.round.shadow.dense, system.lane);
    if (path.length <= this.shortest + 2 * SAME_TIME * max(abs(path.from), abs(path.to))) return Overlap.Settled;
    let change: f64 = 0;
    for (let state = 0; state < stateCount; state++) {
      const reached = path.reached[state];
      change = max(
        change,
        abs(reached - this.previous[state]) / max(max(abs(reached), abs(path.state[state])), path.floors[state]),
      );
      if (!isFinite(reached)) return Overlap.Hopeless;
      this.previous[state] = reached;
    }
    if (this.repeats > 0 && change <= max(SETTLED * tolerance, 4 * f64.EPSILON)) return Overlap.Settled;
    if (this.repeats === MOST_REPEATS || (this.repeats > 2 && change > this.lastChange)) return Overlap.Hopeless;
    this.repeats++;
    this.lastChange = change;
    return Overlap.Unsettled;
  }

  keep(): void {
    this.system.past.keep(this.path.to);
    this.system.shadowPast.keep(this.path.to);
    this.repeats = 0;
  }

  discard(): void {
    this.dropDrafts();
    this.repeats = 0;
  }

  private dropDrafts(): void {
    this.system.past.dropDrafts();
    this.system.shadowPast.dropDrafts();
  }

  private lagOf(tap: i32): f64 {
    return this.system.constants[lagSlot + tap];
  }

  private schedule(time: f64, roughness: i32): void {
    if (time >= this.system.end) return;
    const slack = SAME_TIME * abs(time);
    let at = 0;
    while (at < this.times.length && this.times[at] > time + slack) at++;
    if (at < this.times.length && this.times[at] >= time - slack)
      this.orders[at] = min(this.orders[at], <f64>roughness);
    else {
      this.times.insert(at, time);
      this.orders.insert(at, roughness);
    }
  }
}
