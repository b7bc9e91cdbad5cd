import { Bound, List, Mode } from "../../src/layout/flow";
import { Column } from "../column";
import { clocks, enclose } from "../flow/equations";
import { spareColumn } from "../flow/rows";
import { clockCount, list } from "../flow/shape";
import { System } from "../flow/system";
import { Clocks } from "../switching/clocks";

/** Some of the clocks of the row on one lane. */
export class LaneClocks extends Clocks {
  private readonly system: System;
  private readonly times: Column;
  private readonly out: Column;

  constructor(system: System, first: i32, last: i32) {
    super(list(List.Clocks), system.modes.from(Mode.Length), first, last);
    this.system = system;
    this.times = spareColumn(system.lane, 2);
    this.out = spareColumn(system.lane, clockCount * Bound.Length);
  }

  levels(time: f64): Column {
    this.times[0] = time;
    clocks(1, this.system.constants.pair, this.system.modes.pair, this.times.pair, this.out.pair);
    return this.out;
  }

  enclose(from: f64, to: f64): Column {
    this.times[0] = from;
    this.times[1] = to;
    enclose(1, this.system.constants.pair, this.system.modes.pair, this.times.pair, this.out.pair);
    return this.out;
  }
}
