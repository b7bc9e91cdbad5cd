import { Header, Series, SIMULTANEOUS } from "../../src/layout/index";
import {
  controlCount,
  eventCount,
  eventOfSeries,
  eventSlot,
  isImpulse,
  isUsedBy,
  seriesCount,
  seriesSlot,
} from "../shape";
import { tape } from "../step/method";
import { Vec } from "../vec";
import { Run } from "./run";

// Where timed events fall on a grid. All that fire at one time share one jump (see step/jump.ts).

/** The firings of one row's events, series by series, so not in the order of time. */
export class Firings {
  readonly times: Vec = new Vec();
  readonly events: Vec = new Vec();

  /** A time that is within rounding of an end of the horizon is put on it. */
  list(constants: Vec): void {
    const start = constants[Header.Start];
    const end = constants[Header.End];
    const slack = SIMULTANEOUS * (end - start);
    this.times.length = this.events.length = 0;
    for (let series = 0, at = seriesSlot; series < seriesCount; series++, at += Series.Length) {
      const from = constants[at + Series.From];
      const every = constants[at + Series.Every];
      const last = min(constants[at + Series.To], end) + slack;
      for (let i = max<f64>(ceil((start - slack - from) / every), 0); from + i * every <= last; i++) {
        const time = from + i * every;
        this.times.push(time <= start + slack ? start : time >= end - slack ? end : time);
        this.events.push(eventOfSeries(series));
      }
    }
  }
}

const firings = new Firings();
const impulseNodes = new Vec();

/** Adds the times of the events within the horizon to the model's breakpoints. */
export function addEventTimes(constants: Vec, breakpoints: Vec): void {
  firings.list(constants);
  for (let i = 0; i < firings.times.length; i++) {
    const time = firings.times[i];
    if (time > constants[Header.Start] && time < constants[Header.End]) breakpoints.push(time);
  }
}

/** The step of no length at `time`, or -1 if the run has none, as when it ends sooner. */
function jumpAt(run: Run, time: f64): i32 {
  const slack = SIMULTANEOUS * run.span;
  let k = 0;
  for (let beyond = run.steps; k < beyond; ) {
    const middle = (k + beyond) >> 1;
    if (run.times[middle] < time - slack) k = middle + 1;
    else beyond = middle;
  }
  for (; k < run.steps && run.times[k] <= time + slack; k++) if (run.length(k) === 0) return k;
  return -1;
}

/** Counts each event's firings in the rows of its jumps. */
export function loadEvents(lane: i32, constants: Vec, run: Run): void {
  for (let event = 0; event < eventCount; event++)
    for (let k = 0; k <= run.steps; k++) tape.rows.set(k, lane, eventSlot + event, 0);
  firings.list(constants);
  for (let i = 0; i < firings.times.length; i++) {
    const k = jumpAt(run, firings.times[i]);
    const slot = eventSlot + <i32>firings.events[i];
    if (k >= 0) tape.rows.set(k, lane, slot, tape.rows.get(k, lane, slot) + 1);
  }
}

/** Lists the event and the time of each firing in the run, in pairs and in no order. */
export function listFirings(constants: Vec, run: Run, pairs: Vec): void {
  firings.list(constants);
  pairs.length = 0;
  for (let i = 0; i < firings.times.length; i++) {
    const k = jumpAt(run, firings.times[i]);
    if (k < 0) continue;
    pairs.push(firings.events[i]);
    pairs.push(run.times[k]);
  }
}

/** Sets `impulseNodes` to 1 at the nodes where an impulse control is read, and 0 elsewhere. Returns how many there are. */
function markImpulses(constants: Vec, run: Run, control: i32): i32 {
  let count = 0;
  firings.list(constants);
  impulseNodes.zero(run.steps + 1);
  for (let i = 0; i < firings.times.length; i++) {
    const k = isUsedBy(control, <i32>firings.events[i]) ? jumpAt(run, firings.times[i]) : -1;
    if (k < 0 || impulseNodes[k + 1] !== 0) continue;
    impulseNodes[k + 1] = 1;
    count++;
  }
  return count;
}

/**
 * The share of the horizon that each control's value at each node stands for, in the layout of the controls.
 * That is the trapezoidal weight, except that the firings of an impulse control share the horizon equally.
 * A value of weight 0 is never read.
 */
export function fillControlWeights(constants: Vec, run: Run, weights: Vec): void {
  weights.zero(run.controls.length);
  for (let control = 0; control < controlCount; control++) {
    const share = isImpulse(control) ? run.span / max(markImpulses(constants, run, control), 1) : NaN;
    for (let k = 0; k <= run.steps; k++)
      weights[control * run.stride + k] = isImpulse(control) ? share * impulseNodes[k] : run.weight(k);
  }
}

/**
 * Gives each value that is never read that of the last one that is, or else of the first. Leftovers there would look
 * like differences between two plans, and like jumps. `values` has the layout of the controls.
 */
export function fillUnread(constants: Vec, run: Run, values: Vec): void {
  for (let control = 0; control < controlCount && eventCount > 0; control++) {
    const column = control * run.stride;
    if (!isImpulse(control)) {
      if (run.length(0) === 0) values[column] = values[column + 1];
      if (run.length(run.steps - 1) === 0) values[column + run.steps] = values[column + run.steps - 1];
    } else if (markImpulses(constants, run, control) > 0) {
      let read = 0;
      while (impulseNodes[read] === 0) read++;
      for (let k = 0; k <= run.steps; k++) {
        if (impulseNodes[k] !== 0) read = k;
        values[column + k] = values[column + read];
      }
    }
  }
}
