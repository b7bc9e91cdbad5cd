import { Bound, Switch } from "../../src/layout/flow";
import { Column } from "../column";
import { Vec } from "../vec";
import { cellOf, edgeTowards } from "./cells";
import { Curve, SAME_TIME } from "./curve";

/** A search that needs more enclosures than this has met a level that hugs its edge, and gives up. */
const MOST_ENCLOSURES = 200000;
/** Near time 0 a stretch is not halved below this share of the search. */
const NARROWEST: f64 = 1e-24;

/**
 * The switches that depend on time alone. None is missed, however brief: interval arithmetic (Moore 1966) splits time
 * into stretches on which each level either stays in its cell or is monotone, so that the stretch's end tells all.
 */
export abstract class Clocks extends Curve {
  /** The length of the first stretch to try. */
  private stride: f64 = 0;
  // What `at` follows.
  private followed: i32 = 0;
  private edge: f64 = 0;

  /** These are the clocks from `first` up to `last`, with their `Switch` flags in `kinds`. */
  constructor(
    private readonly kinds: Vec,
    private readonly modes: Column,
    private readonly first: i32,
    private readonly last: i32,
  ) {
    super();
  }

  /** Each clock's level under the present modes. */
  abstract levels(time: f64): Column;

  /** A `Bound` record a clock. */
  abstract enclose(from: f64, to: f64): Column;

  reset(time: f64): void {
    this.stride = Infinity;
    this.modes.from(this.first).fill(0, this.last - this.first);
    this.settle(time);
  }

  /** Brings the modes up to date. Returns the `Switch` flags of those that changed. */
  settle(time: f64): i32 {
    let changed = 0;
    // A level may depend on the modes before it, so each round settles at least one more.
    for (let round = this.first, isSettled = false; round < this.last && !isSettled; round++) {
      const levels = this.levels(time);
      isSettled = true;
      for (let clock = this.first; clock < this.last; clock++) {
        if (!this.hasLeft(clock, levels[clock])) continue;
        this.modes[clock] = cellOf(<i32>this.kinds[clock], levels[clock]);
        changed |= <i32>this.kinds[clock];
        isSettled = false;
      }
    }
    return changed & ~Switch.Whole;
  }

  /** The first time up to `limit` at which a mode changes. Infinity if none does, and NaN if that cannot be told. */
  next(from: f64, limit: f64): f64 {
    if (this.first === this.last) return Infinity;
    const narrowest = NARROWEST * (limit - from);
    let width = this.stride;
    for (let start = from, count = 0; start < limit; count++) {
      if (count === MOST_ENCLOSURES) return NaN;
      const resolution = max(SAME_TIME * abs(start), narrowest);
      const end = min(start + max(width, resolution), limit);
      if (width > resolution && !this.isPlain(start, end)) {
        width = 0.5 * min(width, end - start);
        continue;
      }
      this.stride = width;
      const change = this.firstChange(start, end);
      if (change <= end) return change;
      start = end;
      width *= 2;
    }
    return Infinity;
  }

  at(time: f64): f64 {
    return this.distance(this.levels(time)[this.followed]);
  }

  private hasLeft(clock: i32, level: f64): bool {
    return !isNaN(level) && cellOf(<i32>this.kinds[clock], level) !== this.modes[clock];
  }

  /** To the followed edge, and negative exactly where the level has left its cell. */
  private distance(level: f64): f64 {
    const distance = abs(level - this.edge);
    return this.hasLeft(this.followed, level) ? -max(distance, f64.MIN_NORMAL_VALUE) : distance;
  }

  private isPlain(from: f64, to: f64): bool {
    const bounds = this.enclose(from, to);
    for (let clock = this.first; clock < this.last; clock++) {
      const own = bounds.from(clock * Bound.Length);
      if (own[Bound.LowestSlope] >= 0 || own[Bound.HighestSlope] <= 0) continue;
      if (isNaN(own[Bound.Lowest]) || isNaN(own[Bound.Highest])) {
        // A level has no value in a branch that is not taken, such as log(t - 5) before 5.
        if (!isNaN(this.levels(from)[clock]) || !isNaN(this.levels(to)[clock])) return false;
      } else if (this.hasLeft(clock, own[Bound.Lowest]) || this.hasLeft(clock, own[Bound.Highest])) return false;
    }
    return true;
  }

  private firstChange(from: f64, to: f64): f64 {
    let change: f64 = Infinity;
    let levels = this.levels(to);
    for (let clock = this.first; clock < this.last; clock++) {
      const level = levels[clock];
      if (!this.hasLeft(clock, level)) continue;
      this.followed = clock;
      this.edge = edgeTowards(<i32>this.kinds[clock], this.modes[clock], level);
      change = this.firstNegative(from, this.at(from), min(change, to), this.distance(level));
      levels = this.levels(change);
    }
    return change;
  }
}
