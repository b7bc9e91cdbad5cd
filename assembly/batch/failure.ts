import { begin, step } from "../integrate/rk4";
import { tape } from "../integrate/tape";
import { stateCount, stateSlots } from "../shape";
import { Vec } from "../vec";
import { loadAlone } from "./lanes";
import { Problem } from "./problem";

/** The equation and the time, as `locateFailure` last found them. */
export const failure = new Vec();

/** Replays the problem's run up to its first value that is not finite. */
export function locateFailure(problem: Problem, steps: i32): void {
  const run = problem.run;
  tape.open(1, run.steps, false);
  loadAlone(problem, run);
  begin(tape);
  failure.resize(2);
  for (let k = 0; k < steps; k++) {
    step(tape, k);
    // The slopes in the order of their stages, then their sum.
    for (let stage = 0; stage <= 4; stage++) {
      for (let slot = 0; slot < stateSlots; slot++) {
        const value =
          stage < 4 ? tape.slopes.get(k * tape.slopeRows + stage, 0, slot) : tape.states.get(k + 1, 0, slot);
        if (isFinite(value)) continue;
        failure[0] = slot;
        failure[1] = run.times[k] + 0.5 * ((stage + 1) >> 1) * run.length(k);
        return;
      }
    }
  }
  failure[0] = stateCount;
  failure[1] = run.end;
}

/** Whether a rate is not finite at the initial state itself, which no grid can mend. */
export function failsAtOnce(problem: Problem): bool {
  if (problem.run.steps > 1000) return false;
  locateFailure(problem, 1);
  return failure[1] === problem.run.times[0];
}
