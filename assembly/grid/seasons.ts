import { Bound, Switch } from "../../src/layout/flow";
import { Header, Trait } from "../../src/layout/index";
import { Column } from "../column";
import { clocks, enclose, nextInputRow } from "../model";
import { fixedSteps, mostSteps } from "../settings";
import { breakpointCount, breakpointSlot, clockCount, clockKind, hasTrait } from "../shape";
import { Block } from "../step/block";
import { Clocks } from "../switching/clocks";
import { SAME_TIME } from "../switching/curve";
import { Vec } from "../vec";
import { Breakpoints } from "./instance";

/** Each jump gets a few steps on the first grid, and there must be room for a finer one. */
const STEPS_PER_JUMP = 8;

function columnOf(slots: i32): Column {
  const block = new Block();
  block.reshape(1, 1, slots + 1);
  block.clear();
  return Column.at(block.row(0));
}

/** The clocks of one row at a time. */
class RowClocks extends Clocks {
  private readonly constants: Column;
  private readonly ownModes: Column;
  private readonly times: Column;
  private readonly out: Column;

  constructor(kinds: Vec, modes: Column, constantCount: i32) {
    super(kinds, modes, 0, clockCount);
    this.constants = columnOf(constantCount);
    this.ownModes = modes;
    this.times = columnOf(2);
    this.out = columnOf(clockCount * Bound.Length);
  }

  load(constants: Vec): void {
    for (let slot = 0; slot < constants.length; slot++) this.constants[slot] = constants[slot];
    this.reset(constants[Header.Start]);
  }

  levels(time: f64): Column {
    this.times[0] = time;
    clocks(1, this.constants.pair, this.ownModes.pair, this.times.pair, this.out.pair);
    return this.out;
  }

  enclose(from: f64, to: f64): Column {
    this.times[0] = from;
    this.times[1] = to;
    enclose(1, this.constants.pair, this.ownModes.pair, this.times.pair, this.out.pair);
    return this.out;
  }
}

let rowClocks: RowClocks | null = null;

function clocksOf(constants: Vec): RowClocks {
  if (rowClocks === null) {
    const kinds = new Vec();
    for (let clock = 0; clock < clockCount; clock++) kinds.push(clockKind(clock));
    rowClocks = new RowClocks(kinds, columnOf(clockCount), constants.length);
  }
  const found = rowClocks as RowClocks;
  found.load(constants);
  return found;
}

/**
 * Lists the times at which the equations change by time alone: those known outright, the rows of the inputs, and those
 * that the clocks find, as they do for an adaptive run. Tells whether a grid can hold them all.
 */
export function findBreakpoints(constants: Vec, breakpoints: Breakpoints): bool {
  const jumps = breakpoints.jumps;
  const corners = breakpoints.corners;
  jumps.length = corners.length = 0;
  for (let i = 0; i < breakpointCount; i++) jumps.push(constants[breakpointSlot + i]);
  const end = constants[Header.End];
  let time = constants[Header.Start];
  let row = nextInputRow(time);
  if (clockCount === 0 && row >= end) return true;
  const watched = clocksOf(constants);
  while (time < end) {
    time = min(row, watched.next(time, min(row, end)));
    if (isNaN(time) || STEPS_PER_JUMP * jumps.length > mostSteps || corners.length > mostSteps) return false;
    if (time >= end) break;
    const changed = watched.settle(time);
    if (changed & Switch.Jump || (time === row && hasTrait(Trait.SteppedInputs))) addOnce(jumps, time, breakpointCount);
    // A fixed grid stays even where nothing jumps.
    else if (time === row || fixedSteps === 0) addOnce(corners, time, 0);
    if (time === row) row = nextInputRow(row);
  }
  return true;
}

/** A level that passes exactly through 0 changes its sign twice. Those before `first` are in no order. */
function addOnce(times: Vec, time: f64, first: i32): void {
  if (times.length === first || time - times[times.length - 1] > SAME_TIME * abs(time)) times.push(time);
}
