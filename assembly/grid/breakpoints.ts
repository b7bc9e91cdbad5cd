import { Header, SIMULTANEOUS, Trait } from "../../src/layout/index";
import { fixedSteps, mostSteps } from "../settings";
import { hasTrait, lagSlot, landmarkSlot, measureStartSlot, stateCount, tapCount, tapSource } from "../shape";
import { stepper } from "../step/method";
import { Vec } from "../vec";
import { Firings } from "./events";
import { Breakpoints, Instance } from "./instance";
import { Knot, knots } from "./knots";
import { Run } from "./run";
import { Spacing } from "./spacing";

/** Each passage through a lag smooths a discontinuity by one order; after this many, the stepper no longer notices. */
const GENERATIONS = stepper.order - 1;
/** Many lags multiply the echoes. Past this many, later generations are left to refinement. */
const MOST_ECHOES = 400;

/** A forced model starts finer, so that a short pulse is less likely to fall between the nodes. */
const FIRST_STEPS = 50;
const FIRST_FORCED_STEPS = 200;
const STEPS_PER_BREAKPOINT = 4;
/** A pulse's width is unknown, so nodes close in on it by this ratio, between these fractions of the horizon. */
const PULSE_GRADING: f64 = 3;
const NARROWEST_PULSE: f64 = 1e-5;
const WIDEST_PULSE: f64 = 0.005;
/** After a jump, the first step is this many of a short lag, and each is this much longer than the last. */
const FIRST_LAGS: f64 = 8;
const LAG_GRADING: f64 = 4;

/** The discontinuities whose echoes are still to be placed. */
const sources = new Vec();
const firings = new Firings();

/** The size of the coarsest grid that is worth trying. */
export function firstSteps(instance: Instance): i32 {
  let steps = hasTrait(Trait.Forced) ? FIRST_FORCED_STEPS : FIRST_STEPS;
  while (steps < STEPS_PER_BREAKPOINT * instance.breakpoints.length) steps *= 2;
  while (steps < instance.breakpoints.corners.length && 4 * steps <= mostSteps) steps *= 2;
  return steps;
}

/** Starts the knots of a grid with the model's own breakpoints, at which optimised controls may jump. */
export function beginKnots(constants: Vec, breakpoints: Breakpoints, end: f64, optimising: bool): void {
  const start = constants[Header.Start];
  knots.reset(start, end);
  sources.length = 0;
  sources.push(start);
  addEvents(constants, end, optimising);
  for (let i = 0; i < breakpoints.length; i++) addDiscontinuity(breakpoints[i], optimising ? Knot.Jump : Knot.Kink, 0);
  for (let i = 0; i < breakpoints.corners.length; i++) knots.add(breakpoints.corners[i], Knot.Kink);
  for (let slot = landmarkSlot; slot < measureStartSlot; slot++) {
    knots.add(constants[slot], Knot.Kink);
    for (
      let offset = NARROWEST_PULSE * knots.span;
      fixedSteps === 0 && offset < WIDEST_PULSE * knots.span;
      offset *= PULSE_GRADING
    ) {
      knots.add(constants[slot] - offset, Knot.Kink);
      knots.add(constants[slot] + offset, Knot.Kink);
    }
  }
  if (!optimising) return;
  for (let tap = 0; tap < tapCount; tap++) {
    const lag = constants[lagSlot + tap];
    // The adjoint looks forwards, so the end and the breakpoints echo backwards.
    const kind = tapSource(tap) >= stateCount ? Knot.Jump : Knot.Kink;
    knots.add(start + lag, kind);
    knots.add(end - lag, kind);
    for (let i = 0; i < breakpoints.length; i++) knots.add(breakpoints[i] - lag, kind);
  }
}

/** Events come first, so that a breakpoint at nearly the same time joins them and not the reverse. */
function addEvents(constants: Vec, end: f64, optimising: bool): void {
  firings.list(constants);
  const hasFreeEnd = optimising && constants[Header.EarliestEnd] < constants[Header.End];
  for (let i = 0; i < firings.times.length; i++) {
    const time = firings.times[i];
    if (time === knots.start) knots.jumpsFirst = true;
    else if (time === end) knots.jumpsLast = !hasFreeEnd;
    else addDiscontinuity(time, Knot.Jump, 0.5 * SIMULTANEOUS * knots.span);
  }
  // A lag brings a state's jump back as one of the rates, which is then a breakpoint like any other.
  for (let i = 0; i < firings.times.length; i++) {
    for (let tap = 0; tap < tapCount; tap++)
      addDiscontinuity(firings.times[i] + constants[lagSlot + tap], optimising ? Knot.Jump : Knot.Kink, 0);
  }
}

export function addDiscontinuity(time: f64, kind: Knot, reach: f64): void {
  if (knots.add(time, kind, reach)) sources.push(time);
}

/** Lays the knots gathered since `beginKnots`, and their echoes, out as the times of `target`. */
export function layOutKnots(constants: Vec, target: Run, steps: i32, spacing: Spacing): void {
  addEchoes(constants, steps);
  knots.layOut(target, steps, spacing, fixedSteps === 0 && hasTrait(Trait.Forced));
}

/** Adds the times at which the lags bring the discontinuities back. */
function addEchoes(constants: Vec, steps: i32): void {
  const end = knots.start + knots.span;
  for (let generation = 0, first = 0; generation < GENERATIONS && tapCount > 0; generation++) {
    const last = sources.length;
    for (let i = first; i < last && (generation === 0 || sources.length < MOST_ECHOES); i++) {
      for (let tap = 0; tap < tapCount; tap++) {
        const lag = constants[lagSlot + tap];
        const echo = sources[i] + lag;
        if (lag === 0 || echo >= end || isListed(echo, last)) continue;
        knots.add(echo, Knot.Kink);
        sources.push(echo);
      }
    }
    first = last;
  }
  // Under a short lag each step extends the one before, so the steps must grow gradually after any jump.
  for (let tap = 0; tap < tapCount; tap++) {
    const lag = constants[lagSlot + tap];
    for (let offset = FIRST_LAGS * lag; lag > 0 && offset < knots.span / steps; offset *= LAG_GRADING) {
      knots.add(knots.start + offset, Knot.Kink);
      for (let i = 0; i < firings.times.length; i++) knots.add(firings.times[i] + offset, Knot.Kink);
    }
  }
}

function isListed(time: f64, first: i32): bool {
  for (let i = first; i < sources.length; i++) if (sources[i] === time) return true;
  return false;
}
