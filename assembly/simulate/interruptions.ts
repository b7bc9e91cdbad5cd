import { Ending, MOST_SLIDING, MOST_SWITCHES, Switch } from "../../src/layout/flow";
import { Column } from "../column";
import { eventCount, guardCount, rateGuardCount, tapCount } from "../flow/shape";
import { System } from "../flow/system";
import { SAME_TIME } from "../switching/curve";
import { Delays, Roughness } from "./delays";
import { Events } from "./events";
import { Guards } from "./guards";
import { Path } from "./path";
import { Timetable } from "./timetable";

/** Near time 0, two times are the same if they differ by less than this share of the run. */
const NEGLIGIBLE: f64 = 1e-24;
/** Switches that follow each other within this share of the run, this often in a row for each guard, chatter. */
const SHORTEST_PAUSE: f64 = 1e-12;
const MOST_IN_A_BURST = 1000;

/** Everything that interrupts one lane's run, and the order in which it is dealt with. */
export class Interruptions {
  /** The time that the next round must not pass. */
  stop: f64 = 0;
  /** `Running`, unless an interruption has ended the run. */
  ending: Ending = Ending.Running;
  /** The `Roughness` of the last `pass`. */
  roughness: i32 = 0;
  private count: i32 = 0;
  private burst: i32 = 0;
  private lastTime: f64 = 0;
  private readonly timetable: Timetable;

  constructor(
    private readonly system: System,
    private readonly path: Path,
    readonly guards: Guards,
    readonly events: Events,
    readonly delays: Delays,
  ) {
    this.timetable = new Timetable(system);
  }

  reset(time: f64): void {
    this.ending = Ending.Running;
    this.count = this.burst = 0;
    this.lastTime = time;
    this.timetable.reset(time);
    this.guards.reset();
    this.guards.settle(time, this.path.state);
    this.events.reset(this.conditions(time));
    this.delays.reset();
    this.delays.pass(time, Roughness.State);
  }

  /** Deals with all that happens at a time, and within rounding of it. Returns the last time that it came to. */
  pass(time: f64, hasCrossed: bool): f64 {
    const system = this.system;
    this.roughness = Roughness.Smooth;
    if (hasCrossed) {
      this.roughness = this.guards.crossesJump ? Roughness.Rate : Roughness.Corner;
      this.guards.cross(time, this.path.state);
    }
    if (hasCrossed || this.timetable.next === time) this.count++;
    while (true) {
      this.passInstant(time);
      this.stop = min(min(system.end, this.timetable.next), min(this.events.next, this.delays.nextEcho));
      this.judge(time);
      const resolution = max(SAME_TIME * abs(time), NEGLIGIBLE * system.duration);
      if (this.ending !== Ending.Running || time >= system.end || this.stop - time > resolution) break;
      time = max(time, this.stop);
    }
    return time;
  }

  /** Events come last, so that they see the equations as they are from now on. */
  private passInstant(time: f64): void {
    let roughness = roughnessOf(this.timetable.pass(time) | this.settleGuards(time));
    while (eventCount > 0) {
      if (rateGuardCount > 0) this.guards.remember(time, this.path.state);
      if (!this.events.fireNext(time, this.conditions(time))) break;
      if (rateGuardCount > 0) this.guards.forgetMoved(time, this.path.state);
      roughness = Roughness.State;
      this.settleGuards(time);
    }
    this.roughness = min(this.roughness, roughness);
    if (tapCount > 0) this.delays.pass(time, this.roughness);
  }

  private settleGuards(time: f64): i32 {
    if (rateGuardCount === 0) return 0;
    let changed = this.guards.settle(time, this.path.state);
    if (this.system.sliding.count > 0) {
      this.guards.reviewSliding(time, this.path.state);
      changed |= this.guards.settle(time, this.path.state);
    }
    return changed;
  }

  private conditions(time: f64): Column {
    this.system.at(time);
    return this.guards.levels(this.path.state).from(guardCount);
  }

  private judge(time: f64): void {
    this.burst = time - this.lastTime <= SHORTEST_PAUSE * this.system.duration ? this.burst + 1 : 0;
    this.lastTime = time;
    if (this.events.endless >= 0) this.ending = Ending.EndlessEvent;
    else if (this.events.hasStopped) this.ending = Ending.Success;
    else if (isNaN(this.stop) || this.count > MOST_SWITCHES) this.ending = Ending.TooManySwitches;
    else if (this.system.sliding.count > MOST_SLIDING) this.ending = Ending.TooManySliding;
    else if (this.burst > MOST_IN_A_BURST + 4 * guardCount) this.ending = Ending.Chatter;
  }
}

function roughnessOf(switches: i32): i32 {
  return switches & Switch.Jump ? Roughness.Rate : switches & Switch.Corner ? Roughness.Corner : Roughness.Smooth;
}
