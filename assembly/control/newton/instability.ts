import { relative } from "../../grid/discrepancy";
import { stateCount, stateSlots } from "../../shape";
import { Vec } from "../../vec";
import { Problem } from "../problem";
import { expansion } from "./expansion";

/** A run that magnifies a disturbance by more than this cannot usefully be replayed without feedback. */
const UNSTABLE_GROWTH: f64 = 1e3;

const peaks = new Vec();
const disturbance = new Vec();
const next = new Vec();

function fillPeaks(problem: Problem): void {
  peaks.resize(stateSlots);
  for (let slot = 0; slot < stateSlots; slot++) peaks[slot] = problem.run.peak(slot);
}

/**
 * Whether a disturbance grows greatly along the expanded run, both against the states' peaks and against their
 * current sizes. The second leaves out a population that merely grows from small beginnings.
 */
export function isUnstable(problem: Problem): bool {
  const run = problem.run;
  fillPeaks(problem);
  disturbance.resize(stateCount);
  next.resize(stateCount);
  for (let state = 0; state < stateCount; state++) disturbance[state] = peaks[state] / (state + 1.5);
  let least = f64x2.splat(Infinity);
  for (let k = 0; k < run.steps; k++) {
    let size = f64x2.splat(0);
    for (let i = 0; i < stateCount; i++) {
      let sum: f64 = 0;
      for (let j = 0; j < stateCount; j++)
        sum += load<f64>(expansion.dynamics(k, i) + ((<usize>j) << 3)) * disturbance[j];
      next[i] = sum;
      size = f64x2.pmax(
        size,
        f64x2(relative(sum, peaks[i]), relative(sum, abs(run.state(k + 1, i)) + 1e-9 * peaks[i])),
      );
    }
    disturbance.copy(next);
    least = f64x2.pmin(least, size);
    if (i64x2.all_true(f64x2.gt(size, f64x2.mul(least, f64x2.splat(UNSTABLE_GROWTH))))) return true;
  }
  return false;
}
