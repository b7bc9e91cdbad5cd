import { Reduction, Trait } from "../../src/layout/index";
import { add, addProduct, choose, div, mul, splat, sub } from "../math/lanes";
import { observe } from "../model";
import { breakpointCount, clockCount, hasTrait, measureCount, measureStartSlot, reductionOf } from "../shape";
import { Block } from "./block";
import { stepper } from "./method";
import { begin, conclude, step } from "./passes";
import { Tape } from "./tape";

const observed = new Block();
/** Row 0 holds each measure's value, row 1 the largest size of its expression. A mean is left as an integral. */
export const measured = new Block();

/** For rough measures, a row a step: how far its three values are from a line. That shows where they jump. */
export const bends = new Block();

/** A forward pass that also reduces the measures. */
export function forwardMeasuring(tape: Tape): void {
  observed.reshape(tape.stages, tape.pairs, measureCount);
  measured.reshape(2, tape.pairs, measureCount);
  measured.clear();
  const isRough = hasTrait(Trait.RoughlyMeasured);
  bends.reshape(isRough ? tape.steps + 1 : 0, tape.pairs, measureCount);
  for (let measure = 0; measure < measureCount; measure++) {
    if (reductionOf(measure) !== Reduction.Maximum) continue;
    for (let lane = 0; lane < 2 * tape.pairs; lane++) measured.set(0, lane, measure, -Infinity);
  }
  begin(tape);
  for (let k = 0; k <= tape.steps; k++) {
    if (k < tape.steps) step(tape, k);
    else conclude(tape, k);
    reduceStep(tape, k, isRough);
  }
}

function reduceStep(tape: Tape, k: i32, isRough: bool): void {
  const isEnd = k === tape.steps;
  const row = tape.rows.row(k);
  const next = isEnd ? row : tape.rows.row(k + 1);
  for (let stage = 0; stage < tape.stages; stage++) {
    const moment = isEnd ? 0 : stepper.momentOf(stage);
    const direction = isEnd ? tape.zero.row(0) : stepper.displacement(tape, k, stage);
    observe(
      tape.pairs,
      tape.constants.row(0),
      tape.states.row(k),
      direction,
      0.5 * moment,
      row,
      next,
      tape.laggedAt(k, moment),
      observed.row(stage),
    );
  }
  for (let pair = 0; pair < tape.pairs; pair++) {
    const time = v128.load(tape.rows.pair(k, pair, 0));
    const whole = isEnd ? splat(0) : sub(v128.load(tape.rows.pair(k + 1, pair, 0)), time);
    for (let measure = 0; measure < measureCount; measure++) {
      let first = observedAt(0, pair, measure);
      let middle = observedAt(1, pair, measure);
      const last = observedAt(2, pair, measure);
      const early = sub(v128.load(tape.constants.pair(0, pair, measureStartSlot + measure)), time);
      const counts = v128.or(f64x2.lt(early, whole), f64x2.le(early, splat(0)));
      const straddles = v128.and(counts, f64x2.gt(early, splat(0)));
      let length = whole;
      if (v128.any_true(straddles)) {
        // The measure starts within this step, so the step is cut down to its later part.
        const skipped = div(early, whole);
        const cutFirst = parabola(first, middle, last, skipped);
        middle = choose(straddles, parabola(first, middle, last, addProduct(splat(0.5), splat(0.5), skipped)), middle);
        first = choose(straddles, cutFirst, first);
        length = choose(straddles, sub(whole, early), whole);
      }
      const cell = measured.pair(0, pair, measure);
      const before = v128.load(cell);
      const reduction = reductionOf(measure);
      const bend = sub(add(middle, middle), add(first, last));
      if (isRough) v128.store(bends.pair(k, pair, measure), v128.and(counts, f64x2.abs(bend)));
      let after = first;
      if (reduction === Reduction.Maximum) after = f64x2.max(before, highest(first, middle, last, bend));
      else if (reduction !== Reduction.Final) {
        after = addProduct(before, mul(length, splat(1.0 / 6)), addProduct(add(first, last), splat(4), middle));
      }
      v128.store(cell, choose(counts, after, before));
      v128.store(cell + measured.stride, f64x2.pmax(v128.load(cell + measured.stride), f64x2.abs(first)));
    }
  }
}

function observedAt(moment: i32, pair: i32, measure: i32): v128 {
  const first = stepper.firstStage(moment);
  const end = stepper.firstStage(moment + 1);
  return mul(splat(1 / <f64>(end - first)), observed.sum(first, end, pair, measure));
}

function parabola(first: v128, middle: v128, last: v128, fraction: v128): v128 {
  const bulge = sub(middle, mul(splat(0.5), add(first, last)));
  return addProduct(first, fraction, addProduct(sub(last, first), mul(splat(4), bulge), sub(splat(1), fraction)));
}

/** The top of the parabola through a step's three values if that lies within it, and otherwise its start. */
function highest(first: v128, middle: v128, last: v128, bend: v128): v128 {
  const rise = mul(splat(0.5), sub(last, first));
  const top = add(middle, div(mul(rise, rise), add(bend, bend)));
  // The next step's start is more accurate than this one's end, but differs from it at a breakpoint.
  return choose(
    f64x2.lt(f64x2.abs(rise), bend),
    top,
    breakpointCount + clockCount > 0 ? f64x2.max(first, last) : first,
  );
}
