import { pullRates, rates } from "../model";
import { addScaled } from "../vec";
import { GridStepper } from "./stepper";
import { Tape } from "./tape";

/** Kutta's third-order method, for models without delays. Each slope is kept multiplied by h/2. */
export class Kutta3 extends GridStepper {
  constructor() {
    super(3, [0, 1, 2, 3]);
  }

  step(tape: Tape, k: i32): void {
    const x = tape.states.row(tape.rowOf(k));
    for (let stage = 0; stage < 3; stage++) {
      const direction = this.displacement(tape, k, stage);
      const samples = tape.samples.row(3 * k + stage);
      rates(tape.pairs, tape.constants.row(0), x, direction, 0.5 * stage, tape.rows.row(k), tape.rows.row(k + 1),
        tape.laggedAt(k, stage), 0.5, slope(tape, k, stage), samples);
    }
    const after = tape.states.row(tape.rowOf(k + 1));
    memory.copy(after, x, tape.stateBytes);
    for (let stage = 0; stage < 3; stage++) increase(tape, after, weightOf(stage), slope(tape, k, stage));
  }

  unstep(tape: Tape, k: i32): void {
    const later = tape.costates.row(k + 1);
    const carry = tape.seeds.row(0);
    for (let stage = 2; stage >= 0; stage--) {
      // What the later stages' points owe to this slope.
      memory.fill(carry, 0, tape.stateBytes);
      if (stage < 2) increase(tape, carry, stage === 1 ? 4 : -2, tape.pulled.row(2));
      if (stage < 1) increase(tape, carry, 1, tape.pulled.row(1));
      pullRates(tape.pairs, tape.constants.row(0), tape.states.row(k), this.displacement(tape, k, stage), 0.5 * stage,
        tape.rows.row(k), tape.rows.row(k + 1), tape.laggedAt(k, stage), 0.5, tape.pulled.row(stage),
        tape.sampleSeeds.row(3 * k + stage), later, weightOf(stage), carry, tape.rowGradients.row(k),
        tape.rowGradients.row(k + 1), tape.laggedPulled.row(stage));
    }
    memory.copy(tape.costates.row(k), later, tape.stateBytes);
    for (let stage = 0; stage < 3; stage++) increase(tape, tape.costates.row(k), 1, tape.pulled.row(stage));
  }

  displacement(tape: Tape, k: i32, stage: i32): usize {
    if (stage < 2) return stage === 0 ? tape.zero.row(0) : slope(tape, k, 0);
    scratch = heap.realloc(scratch, tape.stateBytes);
    memory.fill(scratch, 0, tape.stateBytes);
    increase(tape, scratch, -2, slope(tape, k, 0));
    increase(tape, scratch, 4, slope(tape, k, 1));
    return scratch;
  }

  extend(_tape: Tape, _k: i32, _tap: i32, _state: i32): void {
    unreachable();
  }
}

let scratch = heap.alloc(16);

function slope(tape: Tape, k: i32, stage: i32): usize {
  return tape.slopes.row(k * tape.slopeRows + stage);
}

function weightOf(stage: i32): f64 {
  return stage === 1 ? 4.0 / 3 : 1.0 / 3;
}

function increase(tape: Tape, target: usize, factor: f64, source: usize): void {
  addScaled(target, factor, source, <i32>(tape.stateBytes >> 3));
}
