import { Header, Shape, Trait } from "../src/layout/index";
import { Vec } from "./vec";

// The linked model's sizes, and where its constants lie. Fixed for the life of the instance.

export const shape = new Vec();

export let stateCount = 0;
/** Slots in a state block: the states and the objective. */
export let stateSlots = 0;
export let controlCount = 0;
export let isDiscounted = false;
export let rowSlots = 0;
export let tapCount = 0;
export let pathCount = 0;
export let constraintCount = 0;
export let breakpointCount = 0;
export let clockCount = 0;
export let measureCount = 0;
export let eventCount = 0;
export let seriesCount = 0;
export let overrideCount = 0;
export let constantCount = 0;

export let lowerSlot = 0;
export let upperSlot = 0;
export let idleSlot = 0;
export let lagSlot = 0;
export let breakpointSlot = 0;
export let landmarkSlot = 0;
export let measureStartSlot = 0;
export let seriesSlot = 0;
/** Of a row. */
export let eventSlot = 0;

export function readShape(): void {
  stateCount = <i32>shape[Shape.States];
  stateSlots = stateCount + 1;
  controlCount = <i32>shape[Shape.Controls];
  isDiscounted = hasTrait(Trait.Discounted);
  eventCount = <i32>shape[Shape.Events];
  seriesCount = <i32>shape[Shape.Series];
  eventSlot = 1 + controlCount;
  rowSlots = eventSlot + eventCount + <i32>isDiscounted;
  tapCount = <i32>shape[Shape.Taps];
  pathCount = <i32>shape[Shape.PathConstraints];
  constraintCount = pathCount + <i32>shape[Shape.FinalConstraints];
  breakpointCount = <i32>shape[Shape.Breakpoints];
  clockCount = <i32>shape[Shape.Clocks];
  measureCount = <i32>shape[Shape.Measures];
  overrideCount = <i32>shape[Shape.Overrides];
  constantCount = <i32>shape[Shape.Constants];

  lowerSlot = Header.Length + stateCount;
  upperSlot = lowerSlot + controlCount;
  idleSlot = upperSlot + controlCount;
  lagSlot = idleSlot + controlCount;
  breakpointSlot = lagSlot + tapCount;
  landmarkSlot = breakpointSlot + breakpointCount;
  measureStartSlot = landmarkSlot + <i32>shape[Shape.Landmarks];
  seriesSlot = measureStartSlot + measureCount;
}

export function hasTrait(trait: Trait): bool {
  return (<i32>shape[Shape.Traits] & trait) !== 0;
}

export function tapSource(tap: i32): i32 {
  return <i32>shape[Shape.Length + tap];
}

export function isEquality(constraint: i32): bool {
  return shape[Shape.Length + tapCount + constraint] !== 0;
}

export function isSigned(state: i32): bool {
  return shape[Shape.Length + tapCount + constraintCount + state] !== 0;
}

export function reductionOf(measure: i32): i32 {
  return <i32>shape[Shape.Length + tapCount + constraintCount + stateCount + measure];
}

function afterMeasures(index: i32): f64 {
  return shape[Shape.Length + tapCount + constraintCount + stateCount + measureCount + index];
}

export function eventOfSeries(series: i32): i32 {
  return <i32>afterMeasures(series);
}

/** Whether only events read the control, so that it has one value for each of their firings. */
export function isImpulse(control: i32): bool {
  return afterMeasures(seriesCount + control * (1 + eventCount)) !== 0;
}

export function isUsedBy(control: i32, event: i32): bool {
  return afterMeasures(seriesCount + control * (1 + eventCount) + 1 + event) !== 0;
}

export function hasImpulses(): bool {
  for (let control = 0; control < controlCount; control++) if (isImpulse(control)) return true;
  return false;
}

/** Its `Switch` flags. */
export function clockKind(clock: i32): i32 {
  return <i32>shape[shape.length - clockCount + clock];
}
