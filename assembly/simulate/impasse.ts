import { Ending, Lead } from "../../src/layout/flow";
import { Column } from "../column";
import { spareColumn } from "../flow/rows";
import { stateCount, stateSlots } from "../flow/shape";
import { System } from "../flow/system";
import { SAME_TIME } from "../switching/curve";
import { Path } from "./path";
import { Scales } from "./scales";

/** A round shorter than this many roundings of the time cannot be halved and staged. */
const FEWEST_ROUNDINGS: f64 = 4;
/** The same near time 0, as a share of the run. */
const SHORTEST_SHARE: f64 = 1e-40;
/** A nudge is this many of the shortest rounds long, and a run may have this many. */
const NUDGE_LENGTH: f64 = 8;
const MOST_NUDGES = 5000;
/** A state that fails at its peak, and this many times its initial size, has blown up. */
const BLOWN_UP: f64 = 1e3;

/**
 * Where steps have shrunk to the rounding of the time. That is harmless where a root reaches zero or a state turns a
 * corner that no switch marks, and one Euler step gets past it. Otherwise the run ends here, and this finds out why.
 */
export class Impasse {
  /** The slot that the last verdict other than `Running` was about. */
  culprit: i32 = 0;
  readonly rates: Column;
  private nudges: i32 = 0;

  constructor(
    private readonly system: System,
    private readonly path: Path,
    private readonly scales: Scales,
  ) {
    this.rates = spareColumn(system.lane, stateSlots);
  }

  reset(): void {
    this.nudges = 0;
  }

  @inline
  shortestRound(time: f64): f64 {
    return FEWEST_ROUNDINGS * SAME_TIME * abs(time) + SHORTEST_SHARE * this.system.duration;
  }

  /** Evaluates `rates`, and tells whether they and the state are finite. */
  examine(time: f64, state: Column): Ending {
    this.system.at(time).rates(state, this.rates);
    for (let slot = 0; slot < stateCount; slot++) if (!isFinite(state[slot])) return this.blame(slot, Ending.Undefined);
    for (let slot = 0; slot < stateSlots; slot++) {
      if (isNaN(this.rates[slot]) || !isFinite(state[slot])) return this.blame(slot, Ending.Undefined);
      if (!isFinite(this.rates[slot])) return this.blame(slot, Ending.Pole);
    }
    return Ending.Running;
  }

  /** Makes the path one Euler step from `time`, not past `stop`, if that changes nothing by more than `tolerance`. */
  nudge(time: f64, stop: f64, tolerance: f64): Ending {
    const path = this.path;
    const to = min(stop, time + NUDGE_LENGTH * this.shortestRound(time));
    const verdict = this.examine(time, path.state);
    if (verdict !== Ending.Running) return verdict;
    let worst = 0;
    let worstChange: f64 = 0;
    for (let slot = 0; slot < stateSlots; slot++) {
      const change = (to - time) * this.rates[slot];
      const relative = abs(change) / max(this.scales.peaks[slot], path.floors[slot]);
      path.reached[slot] = max(path.lowest[slot], path.state[slot] + change);
      path.shadowReached[slot] = max(path.lowest[slot], path.shadow[slot] + change);
      if (abs(change) > tolerance * abs(path.state[slot])) this.scales.overlook(slot);
      // A state that fails takes the objective with it, and is the cause.
      if (relative <= worstChange || (slot === stateCount && worstChange > tolerance)) continue;
      worst = slot;
      worstChange = relative;
    }
    if (worstChange > tolerance || ++this.nudges > MOST_NUDGES) return this.blame(worst, Ending.Pole);
    path.plan(time, to);
    let ending = this.examine(to, path.reached);
    if (ending === Ending.Running && this.release(to - time)) ending = this.examine(to, path.reached);
    if (ending !== Ending.Running) return ending;
    // The shadow may be the one that has left the model's domain.
    this.system.rates(path.shadowReached, this.rates);
    for (let slot = 0; slot < stateSlots; slot++)
      if (!isFinite(this.rates[slot])) path.shadowReached.copy(path.reached, stateSlots);
    return Ending.Running;
  }

  /** Lets the populations go on that have reached zero and are still falling. Tells whether there were any. */
  private release(length: f64): bool {
    const path = this.path;
    let hasAny = false;
    for (let state = 0; state < stateCount; state++) {
      if (path.reached[state] !== 0 || path.lowest[state] !== 0 || !(this.rates[state] < 0)) continue;
      path.lowest[state] = -Infinity;
      path.reached[state] = length * this.rates[state];
      hasAny = true;
    }
    return hasAny;
  }

  private blame(slot: i32, ending: Ending): Ending {
    this.culprit = slot;
    let largest = BLOWN_UP;
    for (let state = 0; state < stateCount; state++) {
      const size = abs(this.path.state[state]);
      const initial = abs(this.system.constants[Lead.Length + state]);
      const growth = size / (initial > 0 ? initial : 1);
      const isGrowing = !(abs(this.rates[state]) * this.system.duration < BLOWN_UP * size);
      if (!(growth > largest && size >= this.scales.peaks[state] && isFinite(size))) continue;
      // Growth that is merely exponential fails only at the end of the numbers.
      if (slot < stateCount && (isGrowing || size > Math.sqrt(f64.MAX_VALUE))) {
        largest = growth;
        this.culprit = state;
        ending = Ending.BlowUp;
      }
    }
    return ending;
  }
}
