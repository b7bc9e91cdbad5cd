import { resampleControls } from "../grid/resample";
import { Run } from "../grid/run";
import { controlCount, idleSlot } from "../shape";
import { Vec } from "../vec";
import { Problem } from "./problem";

/** The user's schedule or first guess; empty if there is none. */
export const table = new Vec();

/** Makes the table, or the idle controls, the problem's `guess`. */
export function readGuess(problem: Problem, clipped: bool): void {
  const guess = problem.guess;
  const nodes = table.length / (controlCount + 1);
  guess.times.resize(max(nodes, 2));
  for (let k = 0; k <= guess.steps; k++) guess.times[k] = nodes > 0 ? table[k] : k;
  guess.clearControls();
  for (let control = 0; control < controlCount; control++) {
    for (let k = 0; k <= guess.steps; k++) {
      let value = nodes > 0 ? table[(control + 1) * nodes + k] : NaN;
      if (isNaN(value)) value = problem.constants[idleSlot + control];
      guess.controls[control * guess.stride + k] = clipped ? problem.clip(control, value) : value;
    }
  }
}

export function applyGuess(problem: Problem, run: Run): void {
  resampleControls(problem.guess, run);
}
