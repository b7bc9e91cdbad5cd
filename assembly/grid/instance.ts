import { Header } from "../../src/layout/index";
import { idleSlot, lowerSlot, upperSlot } from "../shape";
import { Vec } from "../vec";

/** The times at which a row's equations change by time alone. Its length and its entries are those of the jumps. */
export class Breakpoints {
  /** Where a rate may jump, in no order. */
  readonly jumps: Vec = new Vec();
  /** Where one has a corner or may have a narrow pulse, in order. */
  readonly corners: Vec = new Vec();

  get length(): i32 {
    return this.jumps.length;
  }

  @operator("[]")
  get(index: i32): f64 {
    return this.jumps[index];
  }

  copy(other: Breakpoints): void {
    this.jumps.copy(other.jumps);
    this.corners.copy(other.corners);
  }
}

/** The model with one row's values. */
export class Instance {
  readonly constants: Vec = new Vec();
  readonly breakpoints: Breakpoints = new Breakpoints();

  lower(control: i32): f64 {
    return this.constants[lowerSlot + control];
  }

  upper(control: i32): f64 {
    return this.constants[upperSlot + control];
  }

  idle(control: i32): f64 {
    return this.constants[idleSlot + control];
  }

  clip(control: i32, value: f64): f64 {
    return min(max(value, this.lower(control)), this.upper(control));
  }

  isFree(control: i32): bool {
    return this.lower(control) < this.upper(control);
  }

  get hasFreeEnd(): bool {
    return this.constants[Header.EarliestEnd] < this.constants[Header.End];
  }
}
