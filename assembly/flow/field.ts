import { Size } from "../../src/layout/flow";
import { Column } from "../column";
import { jacobian, rates } from "./equations";
import { Rows, spareColumn } from "./rows";
import { modeSlots, pairCapacity, sizeOf, stateSlots, tapCount } from "./shape";
import { System } from "./system";

/** The stretch of time that a step covers on each lane. */
export class Span {
  /** Its start and length. Row 1 has them as on the mesh, which differs from row 0 only for the shadow. */
  readonly times: Rows = new Rows(2, 2);

  constructor(readonly isShadow: bool) {}

  @inline
  length(pair: i32): v128 {
    return v128.load(this.times.start + ((<usize>pair) << 5), 16);
  }
}

/** The vector field of all the lanes at once. This is all that a stepper knows of a model. */
export class Field {
  /** The leading pairs of lanes that are in use. */
  pairs: i32 = 0;
  /** Whether any lane's system `isSpecial`. */
  hasSpecial: bool = false;
  readonly constants: Rows = new Rows(1, sizeOf(Size.Constants));
  readonly systems: System[] = [];
  private readonly modes: Rows = new Rows(1, modeSlots);
  private readonly lagged: Rows = new Rows(1, tapCount);
  private readonly spare: Column = spareColumn(0, stateSlots);

  constructor() {
    for (let lane = 0; lane < 2 * pairCapacity; lane++)
      this.systems.push(new System(lane, this.constants.column(0, lane), this.modes.column(0, lane)));
  }

  /** `state` and `out` are blocks of `stateSlots`. */
  @inline
  rates(span: Span, fraction: f64, state: usize, out: usize): void {
    if (tapCount > 0) this.readTaps(span, fraction);
    rates(
      this.pairs,
      this.constants.start,
      this.modes.start,
      span.times.start,
      fraction,
      state,
      this.lagged.start,
      out,
    );
    if (this.hasSpecial) this.amend(span, fraction, state, out);
  }

  /** At the start of the span. It is not that of a lane that slides. */
  jacobian(span: Span, state: usize, out: usize): void {
    if (tapCount > 0) this.readTaps(span, 0);
    jacobian(this.pairs, this.constants.start, this.modes.start, span.times.start, 0, state, this.lagged.start, out);
  }

  /** One lane's system, ready to be evaluated at `fraction` of the span. */
  systemAt(lane: i32, span: Span, fraction: f64): System {
    const system = this.systems[lane];
    const past = span.isShadow ? system.shadowPast : system.past;
    return system.within(timeIn(span, 0, lane, fraction), past, timeIn(span, <i32>span.isShadow, lane, fraction));
  }

  private readTaps(span: Span, fraction: f64): void {
    const row = <i32>span.isShadow;
    for (let lane = 0, lanes = 2 * this.pairs; lane < lanes; lane++) {
      const system = this.systems[lane];
      const times = span.times.column(row, lane);
      const past = row ? system.shadowPast : system.past;
      past.read(times[0] + fraction * times[1], system.inside, this.lagged.column(0, lane));
    }
  }

  private amend(span: Span, fraction: f64, state: usize, out: usize): void {
    for (let lane = 0; lane < 2 * this.pairs; lane++) {
      if (!this.systems[lane].isSpecial) continue;
      const spare = Column.at(this.spare.pair + ((<usize>(lane & 1)) << 3));
      this.systemAt(lane, span, fraction).rates(stateColumn(state, lane), spare);
      stateColumn(out, lane).copy(spare, stateSlots);
    }
  }
}

function timeIn(span: Span, row: i32, lane: i32, fraction: f64): f64 {
  const times = span.times.column(row, lane);
  return times[0] + fraction * times[1];
}

/** One lane of a block of `stateSlots`. */
export function stateColumn(block: usize, lane: i32): Column {
  return Column.at(block + ((<usize>((lane >> 1) * stateSlots)) << 4) + ((<usize>(lane & 1)) << 3));
}
