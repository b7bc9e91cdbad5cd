import { MOMENTS, Setting, Task } from "../src/layout/index";
import { constraintCount, controlCount, stateSlots, tapCount } from "./shape";
import { Vec } from "./vec";

// What the current call asks for.

export const settings = new Vec();

export let task = 0;
/** 0 when the grid is refined until `accuracy` is met. */
export let fixedSteps = 0;
export let accuracy: f64 = 0;
export let tolerance: f64 = 0;
export let detail = 0;
/** Where refinement stops. Large models stop sooner, before memory runs out. */
export let mostSteps = 0;

/** In bytes, well within the 2 GB that a computation may use. */
const MEMORY_BUDGET = 600_000_000;
/** Roughly the bytes that a step takes for each of its values, with all the runs and tapes that hold it. */
const SIMULATED_BYTES = 32;
const DELAYED_BYTES = 96;
const SOLVED_BYTES = 400;

export function readSettings(): void {
  task = <i32>settings[Setting.Task];
  fixedSteps = <i32>settings[Setting.Steps];
  accuracy = settings[Setting.Accuracy];
  tolerance = settings[Setting.Tolerance];
  detail = <i32>settings[Setting.Detail];

  const width = stateSlots + controlCount + MOMENTS * (tapCount + constraintCount);
  const simulating = task === Task.Simulate;
  const bytesPerStep = width * (simulating ? (tapCount > 0 ? DELAYED_BYTES : SIMULATED_BYTES) : SOLVED_BYTES);
  mostSteps = min(<i32>settings[Setting.MostSteps], MEMORY_BUDGET / bytesPerStep);
}
