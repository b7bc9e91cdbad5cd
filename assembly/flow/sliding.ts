import { Column } from "../column";
import { Vec } from "../vec";
import { DenseLu } from "./dense-lu";
import { spareColumn } from "./rows";
import { guardCount, measureCount, observedCount, stateSlots } from "./shape";
import { Sides } from "./sides";
import { Quantity, Site } from "./site";

/**
 * Where the rates on both sides of a threshold point at it, the state slides along it, at the blend of the two that
 * keeps the level still (Filippov 1988, section 4). Several thresholds at once each add their own share.
 */
export class Sliding {
  /** The guards that slide, the edge that each is on, and the share of its upper side as `weigh` last found it. */
  readonly guards: Vec = new Vec();
  readonly edges: Vec = new Vec();
  readonly shares: Vec = new Vec();
  readonly sides: Sides;
  /** What raising each one's share does to its own level. It is negative while the threshold attracts. */
  readonly pulls: Vec = new Vec();
  private readonly wereAbove: Vec = new Vec();
  private readonly equations: DenseLu = new DenseLu();
  private readonly lower: Column;
  private readonly upper: Column;
  private readonly drifts: Column;

  constructor(
    lane: i32,
    private readonly site: Site,
    modes: Column,
  ) {
    this.sides = new Sides(modes);
    const width = max(stateSlots, max(measureCount, observedCount + 1)) + 1;
    this.lower = spareColumn(lane, width);
    this.upper = spareColumn(lane, width);
    this.drifts = spareColumn(lane, guardCount);
  }

  @inline
  get count(): i32 {
    return this.guards.length;
  }

  clear(): void {
    this.guards.length = this.edges.length = 0;
    this.sides.clear();
  }

  add(guard: i32, edge: f64): void {
    this.guards.push(guard);
    this.edges.push(edge);
  }

  /** Its place among those that slide, or -1. */
  placeOf(guard: i32): i32 {
    for (let k = 0; k < this.count; k++) if (this.guards[k] === guard) return k;
    return -1;
  }

  /** Whether a guard slides, or follows one that does. */
  holds(guard: i32): bool {
    return this.count > 0 && (this.placeOf(guard) >= 0 || this.sides.leaderOf(guard) >= 0);
  }

  remove(place: i32): void {
    this.guards[place] = this.guards[--this.guards.length];
    this.edges[place] = this.edges[--this.edges.length];
  }

  /** Finds the shares at the site. */
  weigh(state: Column): void {
    const count = this.count;
    const shares = this.shares;
    shares.resize(count);
    this.pulls.resize(count);
    this.equations.resize(count);
    this.lowerAll();
    this.site.call(Quantity.Rates, state, this.lower);
    this.site.drifts(state, this.lower, this.drifts);
    for (let j = 0; j < count; j++) shares[j] = -this.drifts[<i32>this.guards[j]];
    for (let k = 0; k < count; k++) {
      this.callAbove(k, Quantity.Rates, state);
      this.site.drifts(state, this.upper, this.drifts);
      for (let j = 0; j < count; j++) this.equations.set(j, k, this.drifts[<i32>this.guards[j]] + shares[j]);
      this.pulls[k] = this.drifts[<i32>this.guards[k]] + shares[k];
    }
    this.restore();
    this.equations.factor();
    this.equations.solve(shares);
  }

  /** Writes the `width` values of a quantity, blended by the shares. */
  blend(quantity: Quantity, state: Column, out: Column, width: i32): void {
    this.weigh(state);
    this.lowerAll();
    this.site.call(quantity, state, this.lower);
    out.copy(this.lower, width);
    for (let k = 0; k < this.count; k++) {
      this.callAbove(k, quantity, state);
      for (let i = 0; i < width; i++) out[i] += this.shares[k] * (this.upper[i] - this.lower[i]);
    }
    this.restore();
  }

  private lowerAll(): void {
    this.wereAbove.resize(this.count);
    for (let k = 0; k < this.count; k++) {
      this.wereAbove[k] = <f64>this.sides.isAbove(<i32>this.guards[k], this.edges[k]);
      this.choose(k, false);
    }
  }

  private restore(): void {
    for (let k = 0; k < this.count; k++) this.choose(k, this.wereAbove[k] !== 0);
  }

  private callAbove(place: i32, quantity: Quantity, state: Column): void {
    this.choose(place, true);
    this.site.call(quantity, state, this.upper);
    this.choose(place, false);
  }

  private choose(place: i32, isAbove: bool): void {
    this.sides.choose(<i32>this.guards[place], this.edges[place], isAbove);
  }
}
