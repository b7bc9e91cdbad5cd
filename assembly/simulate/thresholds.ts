import { List, Switch } from "../../src/layout/flow";
import { Column } from "../column";
import { spareColumn } from "../flow/rows";
import { guardCount, list, rateGuardCount, stateCount, stateSlots } from "../flow/shape";
import { Quantity } from "../flow/site";
import { System } from "../flow/system";

/** A level is on an edge if it is within this share of its size, or of this share of how far it could move in a run. */
const ON_EDGE: f64 = 1e-9;
const ROUNDING: f64 = 1e-13;
/** Two levels are of one threshold if their slopes keep one ratio to within this. */
const PARALLEL: f64 = 1e-7;
/** Multiples of the golden ratio give directions that line up with nothing in a model. */
const GOLDEN: f64 = 0.6180339887498949;

/** What the rates on the two sides of a threshold do to one lane's state, which is on it. */
export class Thresholds {
  /** How fast the level moves under the rates of each side, as `probe` last found. */
  fromBelow: f64 = 0;
  fromAbove: f64 = 0;
  private readonly slope: Column;
  private readonly first: Column;
  private readonly second: Column;
  private readonly ownSizes: Column;

  constructor(private readonly system: System) {
    this.slope = spareColumn(system.lane, stateSlots);
    this.first = spareColumn(system.lane, guardCount);
    this.second = spareColumn(system.lane, guardCount);
    this.ownSizes = spareColumn(system.lane, guardCount);
  }

  get attracts(): bool {
    return this.fromBelow > 0 && this.fromAbove < 0;
  }

  /** Leaves the guard above its edge. */
  probe(guard: i32, edge: f64, time: f64, state: Column): void {
    this.system.sliding.sides.choose(guard, edge, false);
    this.fromBelow = this.drift(guard, time, state);
    this.system.sliding.sides.choose(guard, edge, true);
    this.fromAbove = this.drift(guard, time, state);
  }

  /** Of a level that is this far from its edge, and whose two sides differ in its slope by `pull`. */
  isOnEdge(guard: i32, distance: f64, pull: f64, time: f64, state: Column): bool {
    const reach = abs(pull) * (abs(time) + this.system.duration);
    return abs(distance) <= ON_EDGE * this.sizes(state)[guard] + ROUNDING * reach;
  }

  /** How much of each level may be rounding, just after a switch. */
  roundings(state: Column): Column {
    const sizes = this.sizes(state);
    for (let guard = 0; guard < guardCount; guard++) sizes[guard] = ROUNDING * sizes[guard] + f64.MIN_NORMAL_VALUE;
    return sizes;
  }

  /** Ties to a guard those that mark the same threshold: they are on an edge too, and move in proportion to it. */
  tie(leader: i32, leaderEdge: f64, levels: Column, time: f64, state: Column): void {
    const system = this.system.at(time);
    const sliding = system.sliding;
    const sizes = this.sizes(state);
    let hasSlopes = false;
    for (let guard = 0; guard < rateGuardCount; guard++) {
      const kind = <i32>list(List.Guards)[guard];
      const edge = kind & Switch.Whole ? nearest(levels[guard]) : 0;
      if (guard === leader || !(kind & Switch.Jump) || sliding.holds(guard)) continue;
      if (!hasSlopes) {
        system.site.readSlopes(system.past, time, system.inside, system.duration);
        this.driftsAlong(0, state, this.first);
        this.driftsAlong(stateCount, state, this.second);
      }
      hasSlopes = true;
      const ratio = this.first[guard] / this.first[leader];
      const isParallel = abs(this.second[guard] / this.second[leader] - ratio) < PARALLEL * abs(ratio);
      const apart = abs(levels[guard] - edge - ratio * (levels[leader] - leaderEdge));
      if (isParallel && apart <= ON_EDGE * sizes[guard]) sliding.sides.tie(leader, guard, edge, ratio > 0);
    }
  }

  private driftsAlong(seed: i32, state: Column, out: Column): void {
    for (let i = 0; i < stateCount; i++) {
      const turns = (seed + i + 1) * (seed + i + 1) * GOLDEN;
      this.slope[i] = ((0.5 + turns - floor(turns)) * (state[i] === 0 ? 1 : abs(state[i]))) / this.system.duration;
    }
    this.system.site.drifts(state, this.slope, out);
  }

  private drift(guard: i32, time: f64, state: Column): f64 {
    const system = this.system.at(time);
    system.rates(state, this.slope);
    system.site.readSlopes(system.past, time, system.inside, system.duration);
    system.site.drifts(state, this.slope, this.first);
    return this.first[guard];
  }

  private sizes(state: Column): Column {
    const sizes = this.ownSizes;
    this.system.site.call(Quantity.Sizes, state, sizes);
    for (let guard = 0; guard < guardCount; guard++) if (!isFinite(sizes[guard])) sizes[guard] = 0;
    return sizes;
  }
}
