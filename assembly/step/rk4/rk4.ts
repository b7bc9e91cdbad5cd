import { add, addProduct, splat } from "../../math/lanes";
import { rates } from "../../model";
import { GridStepper } from "../stepper";
import { Tape } from "../tape";
import { pullStep } from "./adjoint";
import { extend } from "./extension";

/**
 * The classical Runge-Kutta method (Kutta 1901). The slopes are kept multiplied by h/2, h/2, h and h/2, so that each is
 * the next stage's displacement, and the usual weights become 1/3, 2/3, 1/3 and 1/3.
 * Each middle stage is of second order only, but their errors cancel in their mean.
 */
export class Rk4 extends GridStepper {
  constructor() {
    super(4, [0, 1, 3, 4]);
  }

  step(tape: Tape, k: i32): void {
    takeStep(tape, k);
  }

  unstep(tape: Tape, k: i32): void {
    pullStep(tape, k);
  }

  displacement(tape: Tape, k: i32, stage: i32): usize {
    return stage === 0 ? tape.zero.row(0) : tape.slopes.row(k * tape.slopeRows + stage - 1);
  }

  extend(tape: Tape, k: i32, tap: i32, state: i32): void {
    extend(tape, k, tap, state);
  }
}

function takeStep(tape: Tape, k: i32): void {
  const pairs = tape.pairs;
  const constants = tape.constants.row(0);
  const stride = tape.states.stride;
  const x = tape.states.row(tape.rowOf(k));
  const row = tape.rows.row(k);
  const next = row + tape.rows.stride;
  const k1 = tape.slopes.row(k * tape.slopeRows);
  const k2 = k1 + stride;
  const k3 = k2 + stride;
  const k4 = k3 + stride;
  const lagged = tape.lagged.row(k * tape.laggedRows);
  const laggedStride = tape.lagged.stride;
  const samples = tape.samples.row(4 * k);
  const sampleStride = tape.samples.stride;

  rates(pairs, constants, x, tape.zero.row(0), 0, row, next, lagged, 0.5, k1, samples);
  rates(pairs, constants, x, k1, 0.5, row, next, lagged + laggedStride, 0.5, k2, samples + sampleStride);
  rates(pairs, constants, x, k2, 0.5, row, next, lagged + laggedStride, 1, k3, samples + 2 * sampleStride);
  rates(pairs, constants, x, k3, 1, row, next, lagged + 2 * laggedStride, 0.5, k4, samples + 3 * sampleStride);

  const after = tape.states.row(tape.rowOf(k + 1));
  const third = splat(1.0 / 3);
  // Four pairs a turn, since address arithmetic would otherwise cost as much as the sums.
  const end = tape.stateBytes;
  let at: usize = 0;
  for (; at + 64 <= end; at += 64) {
    const y = after + at;
    const from = x + at;
    const a = k1 + at;
    const b = k2 + at;
    const c = k3 + at;
    const d = k4 + at;
    v128.store(
      y,
      inline.always(
        weigh(v128.load(from, 0), v128.load(a, 0), v128.load(b, 0), v128.load(c, 0), v128.load(d, 0), third),
      ),
      0,
    );
    v128.store(
      y,
      inline.always(
        weigh(v128.load(from, 16), v128.load(a, 16), v128.load(b, 16), v128.load(c, 16), v128.load(d, 16), third),
      ),
      16,
    );
    v128.store(
      y,
      inline.always(
        weigh(v128.load(from, 32), v128.load(a, 32), v128.load(b, 32), v128.load(c, 32), v128.load(d, 32), third),
      ),
      32,
    );
    v128.store(
      y,
      inline.always(
        weigh(v128.load(from, 48), v128.load(a, 48), v128.load(b, 48), v128.load(c, 48), v128.load(d, 48), third),
      ),
      48,
    );
  }
  for (; at < end; at += 16) {
    v128.store(
      after + at,
      inline.always(
        weigh(v128.load(x + at), v128.load(k1 + at), v128.load(k2 + at), v128.load(k3 + at), v128.load(k4 + at), third),
      ),
    );
  }
}

function weigh(x: v128, k1: v128, k2: v128, k3: v128, k4: v128, third: v128): v128 {
  return addProduct(x, third, add(add(add(k1, k4), k3), add(k2, k2)));
}
