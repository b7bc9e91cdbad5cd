import { Header } from "../../../src/layout/index";
import { Run } from "../../grid/run";
import { lagSlot, stateCount, tapCount, tapSource } from "../../shape";
import { Vec } from "../../vec";
import { Problem } from "../problem";

/** How a grid follows a free final time: nodes up to the last breakpoint stay put, and the rest stretch evenly. */
export class FinalTime {
  /** The final time may not cross a breakpoint on one grid. */
  earliest: f64 = 0;
  latest: f64 = 0;
  /** The derivative of each node's time by the final time. */
  readonly rates: Vec = new Vec();
  private readonly baseTimes: Vec = new Vec();

  prepare(problem: Problem): void {
    const run = problem.run;
    const constants = problem.constants;
    let anchor = run.times[0];
    this.latest = constants[Header.End];
    for (let i = 0; i < tapCount + problem.breakpoints.length; i++) {
      const time = i < tapCount ? run.times[0] + constants[lagSlot + i] : problem.breakpoints[i - tapCount];
      if (time < run.end) anchor = max(anchor, time);
      else if (time >= run.end) this.latest = min(this.latest, time);
    }
    // A delayed control stops mattering one lag before the end, so those last nodes move with the end.
    let tail: f64 = 0;
    for (let tap = 0; tap < tapCount; tap++) {
      const lag = constants[lagSlot + tap];
      if (tapSource(tap) >= stateCount && anchor + lag < run.end) tail = max(tail, lag);
    }
    this.earliest = max(anchor + tail, constants[Header.EarliestEnd]);
    this.rebase(run);
    this.rates.resize(run.steps + 1);
    for (let k = 0; k <= run.steps; k++)
      this.rates[k] = min(max(0, (run.times[k] - anchor) / (run.end - tail - anchor)), 1);
  }

  timeAt(k: i32, end: f64): f64 {
    const last = this.baseTimes.length - 1;
    return k === last ? end : this.baseTimes[k] + this.rates[k] * (end - this.baseTimes[last]);
  }

  stretch(run: Run, end: f64): void {
    for (let k = 0; k <= run.steps; k++) run.times[k] = this.timeAt(k, end);
  }

  /** To be called when nodes have been moved other than by `stretch`. */
  rebase(run: Run): void {
    this.baseTimes.copy(run.times);
  }
}
