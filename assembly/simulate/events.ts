import { EventField, List, MOST_SWITCHES, Mode, Trigger } from "../../src/layout/flow";
import { Column } from "../column";
import { spareColumn } from "../flow/rows";
import { eventCount, eventTimeSlot, list, stateCount, stateSlots } from "../flow/shape";
import { Quantity } from "../flow/site";
import { System } from "../flow/system";
import { SAME_TIME } from "../switching/curve";
import { Vec } from "../vec";
import { Path } from "./path";
import { draws } from "./request";

/** An event that fires again within this share of the run, this often in a row, has no end. */
const SHORTEST_PAUSE: f64 = 1e-9;
const MOST_IN_A_BURST = 3;

/** One event on one lane. */
class Event {
  /** When it is next due: infinity if that is not known, and minus infinity once its condition has turned true. */
  due: f64 = Infinity;
  holds: bool = false;
  private passed: f64 = 0;
  private lastFired: f64 = 0;
  private burst: i32 = 0;
  private readonly times: Vec = new Vec();

  constructor(
    readonly index: i32,
    private readonly system: System,
  ) {}

  field(which: EventField): i32 {
    return <i32>list(List.Events)[this.index * EventField.Length + which];
  }

  get isTriggered(): bool {
    return this.field(EventField.Trigger) === Trigger.Condition;
  }

  reset(): void {
    const own = this.system.constants.from(eventTimeSlot + this.field(EventField.First));
    const isListed = this.field(EventField.Trigger) === Trigger.Listed;
    const times = this.times;
    times.length = this.burst = 0;
    this.lastFired = -Infinity;
    for (let i = 0; i < this.field(EventField.Count); i++) {
      let at = i;
      while (isListed && at > 0 && times[at - 1] > own[i]) at--;
      times.insert(at, own[i]);
    }
    const start = this.system.start;
    this.passed = isListed || this.isTriggered ? 0 : max(0, floor((start - times[0]) / times[1]));
    this.due = this.timeOfNext();
    while (this.due < start - this.slack(start)) this.advance();
  }

  /** Whether it alone would fire more often than a run allows. */
  get isTooFrequent(): bool {
    if (this.field(EventField.Trigger) !== Trigger.Periodic) return false;
    return (min(this.times[2], this.system.end) - this.due) / this.times[1] > MOST_SWITCHES;
  }

  isDue(time: f64): bool {
    return this.due <= time + this.slack(time);
  }

  /** Notes a firing, and tells whether they have come to crowd without end. */
  noteFiring(time: f64): bool {
    this.burst =
      this.isTriggered && time - this.lastFired <= SHORTEST_PAUSE * this.system.duration ? this.burst + 1 : 0;
    this.lastFired = time;
    this.advance();
    return this.burst >= MOST_IN_A_BURST;
  }

  private advance(): void {
    this.passed++;
    this.due = this.timeOfNext();
  }

  /** A periodic time carries the rounding of the first one. */
  private slack(time: f64): f64 {
    return (
      SAME_TIME * (this.field(EventField.Trigger) === Trigger.Periodic ? max(abs(time), abs(this.times[0])) : abs(time))
    );
  }

  private timeOfNext(): f64 {
    const times = this.times;
    if (this.field(EventField.Trigger) !== Trigger.Periodic)
      return this.passed < times.length ? times[<i32>this.passed] : Infinity;
    const time = times[0] + this.passed * times[1];
    return time <= times[2] + this.slack(times[2]) ? time : Infinity;
  }
}

/** The events of the row on one lane. */
export class Events {
  /** Each firing's event and time, if the row is drawn. */
  readonly firings: Vec = new Vec();
  /** An event that fires without end, or -1. */
  endless: i32 = -1;
  hasStopped: bool = false;
  /** The largest difference between run and shadow in the time of a firing, as a share of the run. */
  timeGap: f64 = 0;
  private count: i32 = 0;
  private readonly events: Event[] = [];
  private readonly after: Column;

  constructor(
    private readonly system: System,
    private readonly path: Path,
  ) {
    this.after = spareColumn(system.lane, stateSlots);
    for (let index = 0; index < eventCount; index++) this.events.push(new Event(index, system));
  }

  /** The next time at which one is known to be due. */
  get next(): f64 {
    let next: f64 = Infinity;
    for (let index = 0; index < eventCount; index++) next = min(next, this.events[index].due);
    return next;
  }

  /** A condition that holds from the start has not turned true. */
  reset(conditions: Column): void {
    this.firings.length = this.count = 0;
    this.endless = -1;
    this.hasStopped = false;
    this.timeGap = 0;
    for (let index = 0; index < eventCount; index++) {
      const event = this.events[index];
      event.reset();
      event.holds = conditions[index] !== 0;
      if (event.isTooFrequent) this.endless = index;
    }
  }

  /** Fires the first event that is due under these conditions, on the run and on its shadow. Tells whether one was. */
  fireNext(time: f64, conditions: Column): bool {
    if (this.hasStopped || this.endless >= 0) return false;
    let first = -1;
    for (let index = eventCount - 1; index >= 0; index--) {
      const event = this.events[index];
      if (conditions[index] !== 0 && !event.holds) event.due = -Infinity;
      event.holds = conditions[index] !== 0;
      if (event.isDue(time)) first = index;
    }
    if (first >= 0) this.fire(this.events[first], time);
    return first >= 0;
  }

  private fire(event: Event, time: f64): void {
    const system = this.system;
    const path = this.path;
    system.modes[Mode.Event] = event.index;
    this.jump(system.at(time), path.state);
    this.jump(system.within(event.isTriggered ? time + path.offset : time, system.shadowPast, time), path.shadow);
    if (event.isTriggered) this.timeGap = max(this.timeGap, abs(path.offset) / system.duration);
    if (draws) {
      this.firings.push(event.index);
      this.firings.push(time);
    }
    this.hasStopped = event.field(EventField.Stops) !== 0;
    if (event.noteFiring(time) || ++this.count > MOST_SWITCHES) this.endless = event.index;
  }

  private jump(system: System, state: Column): void {
    system.site.call(Quantity.Jump, state, this.after);
    state.copy(this.after, system.ignoresObjective ? stateCount : stateSlots);
  }
}
