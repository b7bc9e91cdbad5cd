import { EventField, Lead, List, Mode, Piece, Size } from "../../src/layout/flow";
import { Vec } from "../vec";

// The linked model's sizes, and where its constants and modes lie. Fixed for the life of the instance.

const lists = new StaticArray<Vec>(List.Length);
for (let which = 0; which < List.Length; which++) lists[which] = new Vec();

export function list(which: List): Vec {
  return lists[which];
}

/** More lanes hide more of the cost of a call, until the stages of a step no longer fit the first-level cache. */
const MOST_PAIRS = 8;
const CACHED_SLOTS = 96;

export let pairCapacity = 0;
export let stateCount = 0;
/** The states and the objective. */
export let stateSlots = 0;
export let tapCount = 0;
export let clockCount = 0;
export let guardCount = 0;
export let rateClockCount = 0;
export let rateGuardCount = 0;
export let readerCount = 0;
export let eventCount = 0;
export let measureCount = 0;
export let observedCount = 0;
export let hasInputs = false;
/** Whether anything can interrupt a run between its start and its end. */
export let hasStops = false;

/** The share of its peak below which a state need not be followed. */
export let depthSlot = 0;
export let lagSlot = 0;
export let readerLagSlot = 0;
export let eventTimeSlot = 0;
export let measureStartSlot = 0;

export let guardModeSlot = 0;
export let pieceSlot = 0;
export let modeSlots = 0;

export function sizeOf(which: Size): i32 {
  return <i32>list(List.Sizes)[which];
}

export function readShape(): void {
  stateCount = list(List.Signed).length;
  stateSlots = stateCount + 1;
  pairCapacity = max(1, min(MOST_PAIRS, CACHED_SLOTS / stateSlots));
  tapCount = list(List.Taps).length;
  clockCount = list(List.Clocks).length;
  guardCount = list(List.Guards).length;
  rateClockCount = sizeOf(Size.RateClocks);
  rateGuardCount = sizeOf(Size.RateGuards);
  readerCount = list(List.Readers).length;
  eventCount = list(List.Events).length / EventField.Length;
  measureCount = list(List.Reductions).length;
  observedCount = sizeOf(Size.Observed);
  hasInputs = sizeOf(Size.Inputs) !== 0;
  hasStops = hasInputs || tapCount + rateClockCount + rateGuardCount + readerCount + eventCount > 0;

  depthSlot = Lead.Length + stateCount;
  lagSlot = depthSlot + stateCount;
  readerLagSlot = lagSlot + tapCount;
  eventTimeSlot = readerLagSlot + readerCount;
  measureStartSlot = eventTimeSlot + sizeOf(Size.EventTimes);

  guardModeSlot = Mode.Length + clockCount;
  pieceSlot = guardModeSlot + guardCount;
  modeSlots = pieceSlot + readerCount * Piece.Length;
}
