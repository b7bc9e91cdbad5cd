import { List, Switch } from "../../src/layout/flow";
import { Column } from "../column";
import { spareColumn } from "../flow/rows";
import { eventCount, guardCount, guardModeSlot, list } from "../flow/shape";
import { Quantity } from "../flow/site";
import { System } from "../flow/system";
import { cellOf, edgeTowards, marginOf } from "../switching/cells";
import { Curve, vertexOf } from "../switching/curve";
import { Vec } from "../vec";
import { NODES, nodeTime } from "./nodes";
import { Path } from "./path";
import { Thresholds } from "./thresholds";

/** A share may pass 0 or 1 by this much before the state leaves its threshold, so that one of just 0 stays. */
const SHARE_SLACK: f64 = 1e-9;
/** Crossings within this share of a round are simultaneous. */
const TOGETHER: f64 = 1e-14;

/** Some of the switches of one lane that depend on its state. They are located on the dense output of each round. */
export class Guards extends Curve {
  /** The guard that `firstCrossing` found. */
  crossed: i32 = -1;
  private edge: f64 = 0;
  private isRising: bool = false;
  private followed: i32 = 0;
  private readonly modes: Column;
  /** By how much each level may stray outside its cell, having only just entered it. */
  private readonly bands: Column;
  private readonly earlier: Column;
  private readonly values: Column;
  private readonly thresholds: Thresholds;
  private readonly samples: Vec = new Vec();

  /** These are the guards from `first` up to `last`. Only those of the rates `steer` the run, and so can slide. */
  constructor(
    private readonly system: System,
    private readonly path: Path,
    private readonly first: i32,
    private readonly last: i32,
    private readonly steer: bool,
  ) {
    super();
    this.modes = system.modes.from(guardModeSlot);
    this.bands = spareColumn(system.lane, guardCount);
    this.earlier = spareColumn(system.lane, guardCount);
    this.values = spareColumn(system.lane, guardCount + eventCount);
    this.thresholds = new Thresholds(system);
    this.samples.resize(NODES * guardCount);
  }

  /** Whether a rate or an event can jump at the crossing that was found. */
  get crossesJump(): bool {
    return (kindOf(this.crossed) & Switch.Jump) !== 0 && this.system.sliding.placeOf(this.crossed) < 0;
  }

  reset(): void {
    for (let guard = this.first; guard < this.last; guard++) this.modes[guard] = this.bands[guard] = 0;
  }

  /** Each guard's level at the system's time, then each event's condition. */
  levels(state: Column): Column {
    this.system.site.call(Quantity.Guards, state, this.values);
    return this.values;
  }

  /** Brings the modes up to date after anything that may have moved a level. Returns the flags of those that changed. */
  settle(time: f64, state: Column): i32 {
    let changed = 0;
    this.system.at(time);
    // A level may depend on the modes before it, so each round settles at least one more.
    for (let round = this.first, isSettled = false; round < this.last && !isSettled; round++) {
      const levels = this.levels(state);
      isSettled = true;
      for (let guard = this.first; guard < this.last; guard++) {
        if (!this.hasLeft(guard, levels[guard]) || this.system.sliding.holds(guard)) continue;
        this.modes[guard] = cellOf(kindOf(guard), levels[guard]);
        this.bands[guard] = 0;
        changed |= kindOf(guard);
        isSettled = false;
      }
    }
    return changed & ~Switch.Whole;
  }

  /** After the rates may have jumped, or the state has, a threshold may no longer hold the state. */
  reviewSliding(time: f64, state: Column): void {
    const sliding = this.system.at(time).sliding;
    sliding.weigh(state);
    for (let place = sliding.count - 1; place >= 0; place--) {
      const guard = <i32>sliding.guards[place];
      const edge = sliding.edges[place];
      const level = this.levels(state)[guard];
      const isOnEdge = this.thresholds.isOnEdge(guard, level - edge, sliding.pulls[place], time, state);
      if (isOnEdge && sliding.pulls[place] < 0 && shareMargin(sliding.shares[place]) >= 0) continue;
      sliding.remove(place);
      sliding.sides.untie(guard);
      if (isOnEdge) this.enter(guard, edge, 0, time, state);
      else this.modes[guard] = cellOf(kindOf(guard), level);
      sliding.weigh(state);
    }
  }

  /** Notes the levels before an event. */
  remember(time: f64, state: Column): void {
    this.system.at(time);
    this.earlier.copy(this.levels(state), guardCount);
  }

  /** A level that the event has moved has not just entered its cell, even if it was put right on the edge. */
  forgetMoved(time: f64, state: Column): void {
    this.system.at(time);
    const levels = this.levels(state);
    for (let guard = this.first; guard < this.last; guard++)
      if (levels[guard] !== this.earlier[guard]) this.bands[guard] = 0;
  }

  /** The first time in a stretch of the round at which a guard leaves its cell, or infinity. */
  firstCrossing(from: f64, to: f64): f64 {
    for (let node = 0; node < NODES; node++) {
      const margins = this.margins(nodeTime(node, from, to), this.steer);
      for (let guard = this.first; guard < this.last; guard++) this.samples[guard * NODES + node] = margins[guard];
    }
    let first: f64 = Infinity;
    for (let guard = this.first; guard < this.last; guard++) {
      const time = this.crossingOf(guard, from, to, first);
      if (time >= first) continue;
      first = time;
      this.crossed = guard;
    }
    if (first <= to) this.noteDirection(first);
    else {
      for (let guard = this.first; guard < this.last; guard++)
        if (this.samples[guard * NODES + NODES - 1] > 3 * this.bands[guard]) this.bands[guard] = 0;
    }
    return first;
  }

  /** Takes the guard that `firstCrossing` found into its new cell, onto its edge, or off it. */
  cross(time: f64, state: Column): void {
    const sliding = this.system.sliding;
    const place = sliding.placeOf(this.crossed);
    if (place < 0) this.enter(this.crossed, this.edge, this.isRising ? 1 : -1, time, state);
    else {
      const edge = sliding.edges[place];
      sliding.remove(place);
      this.enter(this.crossed, edge, 0, time, state);
    }
  }

  at(time: f64): f64 {
    return this.margins(time, this.system.sliding.holds(this.followed))[this.followed];
  }

  private hasLeft(guard: i32, level: f64): bool {
    const band = this.bands[guard];
    if (band > 0) return marginOf(kindOf(guard), this.modes[guard], level) + band < 0;
    return !isNaN(level) && cellOf(kindOf(guard), level) !== this.modes[guard];
  }

  /** Negative for a guard that has left its cell, or that can no longer slide, which only `weighs` tells. */
  private margins(time: f64, weighs: bool): Column {
    const state = this.path.at(time);
    const sliding = this.system.at(time).sliding;
    const margins = this.levels(state);
    for (let guard = this.first; guard < this.last; guard++)
      margins[guard] = marginOf(kindOf(guard), this.modes[guard], margins[guard]) + this.bands[guard];
    if (!weighs || !this.steer || sliding.count === 0) return margins;
    sliding.weigh(state);
    for (let guard = this.first; guard < this.last; guard++) if (sliding.sides.leaderOf(guard) >= 0) margins[guard] = 1;
    for (let k = 0; k < sliding.count; k++) margins[<i32>sliding.guards[k]] = shareMargin(sliding.shares[k]);
    return margins;
  }

  /** Searches the samples of one guard, but not beyond the time `limit`. */
  private crossingOf(guard: i32, from: f64, to: f64, limit: f64): f64 {
    const samples = this.samples;
    this.followed = guard;
    for (let node = 1, at = guard * NODES + 1; node < NODES; node++, at++) {
      const before = nodeTime(node - 1, from, to);
      const time = nodeTime(node, from, to);
      if (before >= limit) break;
      const above = max(0, samples[at - 1]);
      // Many patches may cross at once, and one search does for all.
      if (samples[at] < 0 && limit < time && this.at(max(before, limit - TOGETHER * (to - from))) >= 0) break;
      if (samples[at] < 0) return this.firstNegative(before, above, time, samples[at]);
      if (node === NODES - 1) break;
      // The level may dip out of its cell and back between two samples, if they bend more than they clear the edge.
      const nearest = min(samples[at], min(samples[at - 1], samples[at + 1]));
      if (!(nearest >= 0 && nearest < max(samples[at - 1], samples[at + 1]) - nearest)) continue;
      const after = nodeTime(node + 1, from, to);
      const vertex = vertexOf(before, samples[at - 1], time, samples[at], after, samples[at + 1]);
      if (!(vertex > before && vertex < after)) continue;
      const lowest = this.lowest(before, samples[at - 1], time, samples[at], after, samples[at + 1]);
      if (lowest < 0) return this.firstNegative(before, above, this.lowestTime, lowest);
    }
    return Infinity;
  }

  private noteDirection(time: f64): void {
    const guard = this.crossed;
    this.system.at(time);
    const level = this.levels(this.path.at(time))[guard];
    this.edge = edgeTowards(kindOf(guard), this.modes[guard], level);
    this.isRising = level > this.edge;
  }

  /** Chooses the side of an edge that the level is on: that in `direction`, or with 0 that to which it moves. */
  private enter(guard: i32, edge: f64, direction: i32, time: f64, state: Column): void {
    const thresholds = this.thresholds;
    const sliding = this.system.at(time).sliding;
    const maySlide = this.steer && (kindOf(guard) & Switch.Jump) !== 0;
    sliding.sides.untie(guard);
    if (maySlide) {
      thresholds.tie(guard, edge, this.levels(state), time, state);
      thresholds.probe(guard, edge, time, state);
      if (direction === 0) direction = thresholds.fromBelow > 0 ? 1 : -1;
    }
    sliding.sides.choose(guard, edge, direction > 0);
    const levels = this.levels(state);
    const roundings = thresholds.roundings(state);
    for (let other = this.first; other < this.last; other++) {
      if (other !== guard && sliding.sides.leaderOf(other) !== guard) continue;
      this.bands[other] = max(0, -marginOf(kindOf(other), this.modes[other], levels[other])) + roundings[other];
    }
    if (maySlide && thresholds.attracts) sliding.add(guard, edge);
    else sliding.sides.untie(guard);
  }
}

function kindOf(guard: i32): i32 {
  return <i32>list(List.Guards)[guard];
}

function shareMargin(share: f64): f64 {
  return min(share, 1 - share) + SHARE_SLACK;
}
