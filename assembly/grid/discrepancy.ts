import { stateCount, stateSlots } from "../shape";
import { Vec } from "../vec";
import { Run } from "./run";

/** A final value is judged against itself, or against this fraction of its largest size if that is more. */
export const SMALLEST_JUDGED: f64 = 1e-3;

export function relative(difference: f64, size: f64): f64 {
  return difference === 0 ? 0 : abs(difference) / size;
}

/**
 * The largest relative difference between two runs on nested grids: along the way against each state's peak,
 * and at the end against its own size. Infinite if a state is not finite; an objective that is not is passed over.
 */
export function discrepancy(coarse: Run, fine: Run, links: Vec, objectiveFloor: f64): f64 {
  if (!coarse.isFinite(stateCount) || !fine.isFinite(stateCount)) return Infinity;
  const width = (<usize>stateSlots) << 3;
  let worst: f64 = 0;
  for (let slot = 0; slot < stateSlots; slot++) {
    const isObjective = slot === stateCount;
    if (isObjective && !isFinite(coarse.objective - fine.objective)) break;
    const rough = coarse.states.address(slot);
    const smooth = fine.states.address(slot);
    // Lane 0 follows the peak and lane 1 the difference.
    let largest = f64x2.splat(0);
    for (let k = 0, steps = coarse.steps; k <= steps; k++) {
      const value = load<f64>(smooth + <usize>(<i32>links[k]) * width);
      largest = f64x2.pmax(largest, f64x2.abs(f64x2(value, value - load<f64>(rough + <usize>k * width))));
    }
    const peak = f64x2.extract_lane(largest, 0);
    if (!isObjective) worst = max(worst, relative(f64x2.extract_lane(largest, 1), peak));
    const size = max(max(abs(fine.final(slot)), SMALLEST_JUDGED * peak), isObjective ? objectiveFloor : 0);
    worst = max(worst, relative(fine.final(slot) - coarse.final(slot), size));
  }
  return worst;
}
