import { Header } from "../../src/layout/index";
import { add, addProduct, mul, splat } from "../math/lanes";
import { ending, rates } from "../model";
import { isDiscounted, rowSlots, stateCount, stateSlots, tapCount } from "../shape";
import { Visit, visitTaps } from "./delay";
import { Tape } from "./tape";

const TIDY_INTERVAL = 32;
/** Smaller states become 0, because arithmetic on subnormal numbers is very slow on some processors. */
const UNDERFLOW: f64 = 1e-280;

/** Integrates every lane from its initial state. Stops early if no lane is finite any more. */
export function forward(tape: Tape): void {
  begin(tape);
  for (let k = 0; k < tape.steps; k++) {
    step(tape, k);
    if (k % TIDY_INTERVAL === TIDY_INTERVAL - 1 && !tidy(tape, tape.rowOf(k + 1))) {
      // All bits set is a NaN.
      memory.fill(tape.states.row(tape.rowOf(k + 1) + 1), 0xff, tape.states.stride);
      memory.fill(tape.states.row(tape.rowOf(tape.steps) + 1), 0xff, tape.states.stride);
      return;
    }
  }
  conclude(tape, tape.steps);
}

export function begin(tape: Tape): void {
  for (let pair = 0; pair < tape.pairs; pair++) {
    memory.copy(tape.states.pair(0, pair, 0), tape.constants.pair(0, pair, Header.Length), (<usize>stateCount) << 4);
    v128.store(tape.states.pair(0, pair, stateCount), splat(0));
  }
  tape.cursors.clear();
}

/** Fills what the model is given at the start, middle and end of step `k`. */
function fillLagged(tape: Tape, k: i32): void {
  if (tape.hasDelays) visitTaps(tape, k, Visit.Read);
  if (!isDiscounted) return;
  const stride = tape.lagged.stride;
  const width = tape.lagged.width;
  const rowWidth = tape.rows.width;
  const onwards = k < tape.steps ? tape.rows.stride : 0;
  let root = tape.rows.pair(k, 0, rowSlots - 1);
  let cell = tape.lagged.pair(k * tape.laggedRows, 0, tapCount);
  for (const end = cell + <usize>tape.pairs * width; cell < end; cell += width, root += rowWidth) {
    const near = v128.load(root);
    const far = v128.load(root + onwards);
    v128.store(cell, mul(near, near));
    v128.store(cell + stride, mul(near, far));
    v128.store(cell + 2 * stride, mul(far, far));
  }
}

/**
 * One step of the classical Runge-Kutta method, from node `k`. The slopes are kept multiplied by h/2, h/2, h and h/2,
 * so that each is the next stage's displacement, and the usual weights become 1/3, 2/3, 1/3 and 1/3.
 */
export function step(tape: Tape, k: i32): void {
  fillLagged(tape, k);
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

/** Adds the terminal payoff at node `k`, as if by one more step. */
export function conclude(tape: Tape, k: i32): void {
  fillLagged(tape, k);
  const x = tape.states.row(tape.rowOf(k));
  const row = tape.rows.row(k);
  const after = x + tape.states.stride;
  ending(
    tape.pairs,
    tape.constants.row(0),
    x,
    tape.zero.row(0),
    0,
    row,
    row,
    tape.lagged.row(k * tape.laggedRows),
    1,
    after,
    tape.samples.row(4 * k),
  );
  for (let at: usize = 0, end = tape.stateBytes; at < end; at += 16) {
    v128.store(after + at, add(v128.load(after + at), v128.load(x + at)));
  }
}

/** Flushes underflow in row `k`, and tells whether any lane still has finite states. */
function tidy(tape: Tape, k: i32): bool {
  let alive = false;
  for (let pair = 0; pair < tape.pairs; pair++) {
    let finite = i64x2.splat(-1);
    for (let slot = 0; slot < stateSlots - 1; slot++) {
      const cell = tape.states.pair(k, pair, slot);
      const size = f64x2.abs(v128.load(cell));
      v128.store(cell, v128.andnot(v128.load(cell), f64x2.lt(size, splat(UNDERFLOW))));
      finite = v128.and(finite, f64x2.lt(size, splat(Infinity)));
    }
    if (v128.any_true(finite)) alive = true;
  }
  return alive;
}
