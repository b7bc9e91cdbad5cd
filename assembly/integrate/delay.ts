import { NO_SOURCE } from "../../src/layout/index";
import { stateCount, tapCount, tapSource } from "../shape";
import { tapControl } from "./delayed-control";
import { tapState } from "./delayed-state";
import { Tape } from "./tape";

// A tap is one `delay(name, lag)`. The model itself supplies the history and the case of a zero lag,
// and ignores what the taps read there.

/** Fills the lagged values of step `k`. */
export function lookBack(tape: Tape, k: i32): void {
  visitTaps(tape, k, false);
}

/** The adjoint of `lookBack`: credits the steps that were read. */
export function passBack(tape: Tape, k: i32): void {
  visitTaps(tape, k, true);
}

function visitTaps(tape: Tape, k: i32, adjoint: bool): void {
  for (let tap = 0; tap < tapCount; tap++) {
    const source = tapSource(tap);
    if (source === NO_SOURCE) continue;
    if (source < stateCount) tapState(tape, k, tap, source, adjoint);
    else for (let lane = 0; lane < 2 * tape.pairs; lane++) tapControl(tape, k, lane, tap, source - stateCount, adjoint);
  }
}
