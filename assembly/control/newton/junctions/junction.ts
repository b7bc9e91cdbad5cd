import { Run } from "../../../grid/run";
import { accuracy } from "../../../settings";

/** More than this many are chatter, and are left to the grid. */
const MOST_JUNCTIONS = 200;
/** The least and the most of `finestSpacing`, as fractions of the horizon. */
const FINEST: f64 = 1e-7;
const COARSEST: f64 = 1e-3;

/** A switch between bounds cannot move by less than a fraction of a step, so the steps beside it shrink to this. */
export function finestSpacing(run: Run): f64 {
  return min(max(2 * accuracy, FINEST), COARSEST) * run.span;
}

export enum JunctionKind {
  /** From one bound to the other. */
  Bang,
  /** Into, out of or between arcs that lie inside the bounds. */
  Interior,
  /** Something too narrow for the grid to show. */
  Blur,
}

/** A place where a control that enters linearly changes abruptly, and the clean jump that should replace it. */
export class Junction {
  kind: JunctionKind = JunctionKind.Blur;
  control: i32 = 0;
  /** The nodes between which the control is smeared. */
  first: i32 = 0;
  last: i32 = 0;
  time: f64 = 0;
  /** The straight lines that the control follows either side, as values at `time` and slopes. */
  before: f64 = 0;
  slopeBefore: f64 = 0;
  after: f64 = 0;
  slopeAfter: f64 = 0;
  /** The spacing of the extra nodes that the next grid needs around it, or 0. */
  spacing: f64 = 0;
  /** The left node of the grid's own jump, if that already lies where this one should; else -1. */
  node: i32 = 0;

  /** Whether it joins two separate minima of the Hamiltonian, so that gradients cannot move it. */
  isStuck: bool = false;

  moveTo(time: f64): void {
    this.before = this.valueAt(time, true);
    this.after = this.valueAt(time, false);
    this.time = time;
  }

  valueAt(time: f64, isBefore: bool): f64 {
    return isBefore
      ? this.before + this.slopeBefore * (time - this.time)
      : this.after + this.slopeAfter * (time - this.time);
  }
}

/** Those of one problem's last optimum. */
export class Junctions {
  count: i32 = 0;
  /** How many grids of the last size have been spent on placing them. */
  rounds: i32 = 0;
  private readonly all: Junction[] = [];

  at(index: i32): Junction {
    return this.all[index];
  }

  /** Past the limit this returns a spare one, which is not counted. */
  add(): Junction {
    if (this.count === this.all.length) this.all.push(new Junction());
    const junction = this.all[this.count];
    if (this.count < MOST_JUNCTIONS) this.count++;
    return junction;
  }
}
