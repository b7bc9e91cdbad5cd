import { stateCount, stateSlots } from "../shape";
import { stepper, tape } from "../step/method";
import { begin, step } from "../step/passes";
import { Vec } from "../vec";
import { Instance } from "./instance";
import { loadAlone } from "./lanes";
import { Run } from "./run";

/** Longer grids are not replayed just to see whether their first step fails, since a shorter one has been. */
const MOST_PROBED_STEPS = 1000;

/** The equation and the time, as `locateFailure` last found them. */
export const failure = new Vec();

/** Replays at most `steps` of a run, up to its first value that is not finite. */
export function locateFailure(instance: Instance, run: Run, steps: i32): void {
  tape.open(1, run.steps, false);
  loadAlone(instance, run);
  begin(tape);
  failure.resize(2);
  for (let k = 0; k < steps; k++) {
    step(tape, k);
    // The slopes in the order of their stages, then their sum.
    for (let stage = 0; stage <= tape.stages; stage++) {
      for (let slot = 0; slot < stateSlots; slot++) {
        const value = stage < tape.stages ? tape.slopes.get(stage, 0, slot) : tape.states.get(k + 1, 0, slot);
        if (isFinite(value)) continue;
        failure[0] = slot;
        failure[1] = run.times[k] + 0.5 * stepper.momentOf(stage) * run.length(k);
        return;
      }
    }
  }
  failure[0] = stateCount;
  failure[1] = run.end;
}

/** Whether a rate is not finite at the initial state itself, which no grid can mend. */
export function failsAtOnce(instance: Instance, run: Run): bool {
  if (run.steps > MOST_PROBED_STEPS) return false;
  locateFailure(instance, run, 1);
  return failure[1] === run.times[0];
}
