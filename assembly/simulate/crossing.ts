import { Column } from "../column";
import { spareColumn } from "../flow/rows";
import { stateCount, stateSlots } from "../flow/shape";
import { System } from "../flow/system";
import { SAME_TIME } from "../switching/curve";
import { Guards } from "./guards";
import { Path } from "./path";

/** Slopes are differences along the dense output over this share of the round. */
const SLOPE_SHARE: f64 = 1e-6;
/** The dense output is this exact, as a share of the state that it starts from. */
const ROUNDING: f64 = 1e-12;
/** A shadow that would meet a threshold later than this share of the run has only grazed it. */
const LONGEST_SHIFT: f64 = 0.01;

/** Ends one lane's round where a guard is crossed. */
export class Crossing {
  private readonly slope: Column;
  private levelSlope: f64 = 0;

  constructor(
    private readonly system: System,
    private readonly path: Path,
    private readonly guards: Guards,
  ) {
    this.slope = spareColumn(system.lane, stateSlots);
  }

  /** A population that is at zero to within the rounding of the time is put there exactly. */
  cut(time: f64): void {
    const path = this.path;
    const resolution = 4 * SAME_TIME * abs(time);
    const step = max(SLOPE_SHARE * path.length, resolution);
    path.cut(time);
    const earlier = path.at(time - step);
    for (let slot = 0; slot < stateSlots; slot++) this.slope[slot] = (path.reached[slot] - earlier[slot]) / step;
    const earlierLevel = this.levelOf(time - step, earlier);
    this.levelSlope = (this.levelOf(time, path.reached) - earlierLevel) / step;
    for (let state = 0; state < stateCount; state++) {
      const slack = ROUNDING * path.state[state] - resolution * this.slope[state];
      if (path.lowest[state] === 0 && this.slope[state] < 0 && abs(path.reached[state]) <= slack)
        path.reached[state] = 0;
    }
  }

  /**
   * Moves the shadow along its course to where it meets the threshold itself, a little earlier or later.
   * It then switches with the run, and the error in the time of the switch becomes part of the gap between them.
   */
  alignShadow(): void {
    const path = this.path;
    const system = this.system;
    const level = this.levelOf(path.to, path.reached);
    system.within(path.to + path.offset, system.shadowPast, path.to);
    const shift = (level - this.guards.levels(path.shadowReached)[this.guards.crossed]) / this.levelSlope;
    if (!isFinite(shift)) return;
    const longest = LONGEST_SHIFT * system.duration;
    const limited = min(max(shift, -longest), longest);
    for (let slot = 0; slot < stateSlots; slot++) path.shadowReached[slot] += limited * this.slope[slot];
    path.offset += limited;
  }

  private levelOf(time: f64, state: Column): f64 {
    this.system.at(time);
    return this.guards.levels(state)[this.guards.crossed];
  }
}
