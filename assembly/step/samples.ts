import { MOMENTS } from "../../src/layout/index";
import { stepper } from "./method";
import { Tape } from "./tape";

// Constraints are imposed at samples: three a step (its start, middle and end) and one at the final time.
// Without the middle, a control could saw up and down between nodes that all lie on the constraint.

function firstRow(tape: Tape, sample: i32): i32 {
  return tape.stages * (sample / MOMENTS) + stepper.firstStage(sample % MOMENTS);
}

function stagesAt(sample: i32): i32 {
  const moment = sample % MOMENTS;
  return stepper.firstStage(moment + 1) - stepper.firstStage(moment);
}

export function sampleValue(tape: Tape, sample: i32, constraint: i32, lane: i32 = 0): f64 {
  const first = firstRow(tape, sample);
  const count = stagesAt(sample);
  let sum = tape.samples.get(first, lane, constraint);
  for (let row = first + 1; row < first + count; row++) sum += tape.samples.get(row, lane, constraint);
  return sum / count;
}

/** The adjoint of `sampleValue`. */
export function seedSample(tape: Tape, lane: i32, sample: i32, constraint: i32, seed: f64): void {
  const first = firstRow(tape, sample);
  const count = stagesAt(sample);
  for (let row = first; row < first + count; row++) tape.sampleSeeds.set(row, lane, constraint, seed / count);
}
