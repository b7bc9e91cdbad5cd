import { Column } from "../column";
import { drifts, ending, guards, jump, measure, observe, rates, sizes } from "./equations";
import { Past } from "./past";
import { spareColumn } from "./rows";
import { tapCount } from "./shape";

/** The functions of equations.ts that one lane may call by itself. */
export enum Quantity {
  Rates,
  Guards,
  Sizes,
  Jump,
  Observed,
  Measured,
  Ending,
}

/** A tap's slope is a difference over this share of the time, near the root of the rounding error. */
const SLOPE_STEP: f64 = 1e-8;

/** A time on one lane, at which the model's functions are called under the modes as they stand. */
export class Site {
  private readonly span: Column;
  private readonly lagged: Column;
  private readonly laggedSlope: Column;

  constructor(
    lane: i32,
    private readonly constants: Column,
    private readonly modes: Column,
  ) {
    this.span = spareColumn(lane, 2);
    this.lagged = spareColumn(lane, tapCount);
    this.laggedSlope = spareColumn(lane, tapCount);
  }

  /** The taps are read as at `meshTime`, from the side of `inside`. */
  moveTo(time: f64, past: Past, meshTime: f64, inside: f64): void {
    this.span[0] = time;
    if (tapCount > 0) past.read(meshTime, inside, this.lagged);
  }

  /** Must follow `moveTo` and precede `drifts`. */
  readSlopes(past: Past, meshTime: f64, inside: f64, duration: f64): void {
    if (tapCount === 0) return;
    const step = copysign(SLOPE_STEP * duration, inside - meshTime);
    past.read(meshTime + step, inside, this.laggedSlope);
    for (let tap = 0; tap < tapCount; tap++) this.laggedSlope[tap] = (this.laggedSlope[tap] - this.lagged[tap]) / step;
  }

  call(quantity: Quantity, state: Column, out: Column): void {
    const constants = this.constants.pair;
    const modes = this.modes.pair;
    const span = this.span.pair;
    const lagged = this.lagged.pair;
    if (quantity === Quantity.Rates) rates(1, constants, modes, span, 0, state.pair, lagged, out.pair);
    else if (quantity === Quantity.Guards) guards(1, constants, modes, span, 0, state.pair, lagged, out.pair);
    else if (quantity === Quantity.Measured) measure(1, constants, modes, span, 0, state.pair, lagged, out.pair);
    else if (quantity === Quantity.Observed) observe(1, constants, modes, span, 0, state.pair, lagged, out.pair);
    else if (quantity === Quantity.Ending) ending(1, constants, modes, span, 0, state.pair, lagged, out.pair);
    else if (quantity === Quantity.Sizes) sizes(1, constants, modes, span, 0, state.pair, lagged, out.pair);
    else jump(1, constants, modes, span, 0, state.pair, lagged, out.pair);
  }

  drifts(state: Column, slope: Column, out: Column): void {
    const constants = this.constants.pair;
    const laggedSlope = this.laggedSlope.pair;
    drifts(
      1,
      constants,
      this.modes.pair,
      this.span.pair,
      0,
      state.pair,
      this.lagged.pair,
      out.pair,
      slope.pair,
      laggedSlope,
    );
  }
}
