import { MOMENTS } from "../../src/layout/index";
import { Tape } from "../integrate/tape";

// Constraints are imposed at samples: three a step (its start, middle and end) and one at the final time.
// Without the middle, a control could saw up and down between nodes that all lie on the constraint.
// The middle is the mean of RK4's two middle stages, whose leading errors cancel.

function firstRow(sample: i32): i32 {
  const moment = sample % MOMENTS;
  return 4 * (sample / MOMENTS) + (moment === 2 ? 3 : moment);
}

export function sampleValue(tape: Tape, sample: i32, constraint: i32): f64 {
  const row = firstRow(sample);
  const value = tape.samples.get(row, 0, constraint);
  return sample % MOMENTS === 1 ? 0.5 * (value + tape.samples.get(row + 1, 0, constraint)) : value;
}

export function seedSample(tape: Tape, lane: i32, sample: i32, constraint: i32, seed: f64): void {
  const row = firstRow(sample);
  const isMiddle = sample % MOMENTS === 1;
  tape.sampleSeeds.set(row, lane, constraint, isMiddle ? 0.5 * seed : seed);
  if (isMiddle) tape.sampleSeeds.set(row + 1, lane, constraint, 0.5 * seed);
}
