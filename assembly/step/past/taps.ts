import { NO_SOURCE } from "../../../src/layout/index";
import { stateCount, tapCount, tapSource } from "../../shape";
import { stepper } from "../method";
import { Tape } from "../tape";
import { creditState } from "./delayed-adjoint";
import { tapControl } from "./delayed-control";
import { beginPieces, readState } from "./delayed-state";

// A tap is one `delay(name, lag)`. Before the start, a delayed state reads its initial value. The model itself supplies
// any other history and the case of a zero lag, and ignores what the taps read there.

/** Fills the lagged values of step `k`. */
export function readTaps(tape: Tape, k: i32): void {
  for (let tap = 0; tap < tapCount; tap++) {
    const source = inline.always(tapSource(tap));
    if (source >= stateCount) {
      for (let lane = 0; lane < 2 * tape.pairs; lane++) tapControl(tape, k, lane, tap, source - stateCount, false);
    } else if (source !== NO_SOURCE) {
      if (k > 0) stepper.extend(tape, k - 1, tap, source);
      beginPieces(tape, k, tap, source);
      readState(tape, k, tap);
    }
  }
}

/** The adjoint of `readTaps`: credits the steps that were read. */
export function creditTaps(tape: Tape, k: i32): void {
  for (let tap = 0; tap < tapCount; tap++) {
    const source = inline.always(tapSource(tap));
    if (source >= stateCount) {
      for (let lane = 0; lane < 2 * tape.pairs; lane++) tapControl(tape, k, lane, tap, source - stateCount, true);
    } else if (source !== NO_SOURCE) creditState(tape, k, tap);
  }
}
