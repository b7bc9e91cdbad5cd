import { Header } from "../../src/layout/index";
import { idleSlot, lowerSlot, upperSlot } from "../shape";
import { Vec } from "../vec";

/** The model with one row's values. */
export class Instance {
  readonly constants: Vec = new Vec();
  /** The times at which a condition on time alone changes, in no order. */
  readonly breakpoints: Vec = new Vec();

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
