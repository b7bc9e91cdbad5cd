import { Header } from "../../src/layout/index";
import { signals } from "../model";
import { breakpointCount, breakpointSlot, constantCount, signalCount } from "../shape";
import { Block } from "../step/block";
import { tape } from "../step/method";
import { MOST_LANES } from "../step/tape";
import { Vec } from "../vec";

/** A season shorter than this part of the horizon can go unseen. Prime, so that no period is a multiple of it. */
const SCAN_STEPS = 32749;

const values = new Block();
const positive = new Vec();
const brackets = new Vec();

/** Lists the times at which a condition on time alone changes: those known outright, and those found by a scan. */
export function findBreakpoints(constants: Vec, breakpoints: Vec): void {
  breakpoints.length = 0;
  for (let i = 0; i < breakpointCount; i++) breakpoints.push(constants[breakpointSlot + i]);
  if (signalCount === 0) return;
  tape.open(MOST_LANES, 1, false);
  values.reshape(1, tape.pairs, signalCount);
  for (let lane = 0; lane < MOST_LANES; lane++) tape.constants.scatterRow(0, lane, constants.start, constantCount);
  const start = constants[Header.Start];
  const step = (constants[Header.End] - start) / SCAN_STEPS;
  positive.resize(signalCount);
  brackets.length = 0;
  for (let k = 0; k <= SCAN_STEPS; k++) {
    const lane = k % MOST_LANES;
    if (lane === 0) {
      for (let i = 0; i < MOST_LANES; i++) tape.rows.set(0, i, 0, start + (k + i) * step);
      evaluate(tape.pairs);
    }
    for (let signal = 0; signal < signalCount; signal++) {
      const side = <f64>(values.get(0, lane, signal) > 0);
      if (k > 0 && side !== positive[signal]) brackets.push(k * signalCount + signal);
      positive[signal] = side;
    }
  }
  for (let i = 0; i < brackets.length; i++) {
    const k = <i32>brackets[i] / signalCount;
    breakpoints.push(bisect(<i32>brackets[i] % signalCount, start + (k - 1) * step, start + k * step));
  }
}

function evaluate(pairs: i32): void {
  const row = tape.rows.row(0);
  const zero = tape.zero.row(0);
  signals(pairs, tape.constants.row(0), zero, zero, 0, row, row, zero, values.row(0));
}

function isPositive(signal: i32, time: f64): bool {
  tape.rows.setAlone(0, 0, time);
  evaluate(1);
  return values.get(0, 0, signal) > 0;
}

function bisect(signal: i32, before: f64, after: f64): f64 {
  const side = isPositive(signal, before);
  for (let i = 0; i < 40; i++) {
    const middle = 0.5 * (before + after);
    if (isPositive(signal, middle) === side) before = middle;
    else after = middle;
  }
  return after;
}
