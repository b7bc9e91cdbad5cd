import { Task } from "../../src/layout/index";
import { task } from "../settings";
import { isSigned, stateCount, stateSlots } from "../shape";
import { Vec } from "../vec";
import { Run } from "./run";

/** A final value is judged against itself, or against this fraction of its largest size if that is more. */
export const SMALLEST_JUDGED: f64 = 1e-3;
/** An optimum often steers a signed state to 0, where it has no size of its own. */
const SMALLEST_SIGNED: f64 = 0.1;

const differences = new Vec();

export function relative(difference: f64, size: f64): f64 {
  return difference === 0 ? 0 : abs(difference) / size;
}

/** Past a run's failure the tape holds leftovers, which depend on how long the other lanes lasted. */
function finiteLength(states: Vec): i32 {
  let at = 0;
  while (at < states.length && (at % stateSlots === stateCount || isFinite(states[at]))) at++;
  return at - (at % stateSlots);
}

/**
 * The largest relative difference between two runs on nested grids: along the way against each state's peak,
 * and at the end against its own size. Infinite if a state is not finite; an objective that is not is passed over.
 * `linked` holds the fine states at the coarse nodes; `peaks` receives their largest sizes and `lows` their least values.
 */
export function discrepancy(coarse: Run, fine: Run, linked: Vec, peaks: Vec, lows: Vec, objectiveFloor: f64): f64 {
  const width = (<usize>stateSlots) << 3;
  const end = (<usize>(fine.isFinite(stateCount) ? linked.length : finiteLength(linked))) << 3;
  const rough = coarse.states.start;
  const smooth = linked.start;
  peaks.resize(stateSlots);
  lows.resize(stateSlots);
  differences.resize(stateSlots);
  // Two slots at a time. With an odd number, the last lane reads a neighbour and is ignored.
  for (let slot = 0; slot < stateSlots; slot += 2) {
    let peak = f64x2.splat(0);
    let low = v128.load(smooth + ((<usize>slot) << 3));
    let difference = peak;
    for (let at = (<usize>slot) << 3; at < end; at += width) {
      const value = v128.load(smooth + at);
      peak = f64x2.pmax(peak, f64x2.abs(value));
      low = f64x2.pmin(low, value);
      difference = f64x2.pmax(difference, f64x2.abs(f64x2.sub(value, v128.load(rough + at))));
    }
    peaks.setPair(slot, peak);
    lows.setPair(slot, low);
    differences.setPair(slot, difference);
  }
  if (!coarse.isFinite(stateCount) || !fine.isFinite(stateCount)) return Infinity;
  let worst: f64 = 0;
  for (let slot = 0; slot < stateSlots; slot++) {
    const isObjective = slot === stateCount;
    if (!isObjective) worst = max(worst, relative(differences[slot], peaks[slot]));
    else if (!isFinite(coarse.objective - fine.objective)) break;
    const floor = !isObjective && task !== Task.Simulate && isSigned(slot) ? SMALLEST_SIGNED : SMALLEST_JUDGED;
    const size = max(max(abs(fine.final(slot)), floor * peaks[slot]), isObjective ? objectiveFloor : 0);
    worst = max(worst, relative(fine.final(slot) - coarse.final(slot), size));
  }
  return worst;
}
