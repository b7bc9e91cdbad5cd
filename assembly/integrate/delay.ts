import { NO_SOURCE } from "../../src/layout/index";
import { stateCount, tapCount, tapSource } from "../shape";
import { collectOwed, creditState } from "./delayed-adjoint";
import { tapControl } from "./delayed-control";
import { readState, recordState } from "./delayed-state";
import { Tape } from "./tape";

// A tap is one `delay(name, lag)`. Before the start, a delayed state reads its initial value. The model itself supplies
// any other history and the case of a zero lag, and ignores what the taps read there.

export enum Visit {
  /** Fill the step's lagged values. */
  Read,
  /** The adjoint of that: credit the steps that were read. */
  Credit,
  /** Add to the step's seeds what later steps have credited it with. */
  Collect,
}

export function visitTaps(tape: Tape, k: i32, visit: Visit): void {
  for (let tap = 0; tap < tapCount; tap++) {
    const source = inline.always(tapSource(tap));
    if (source === NO_SOURCE) continue;
    if (source >= stateCount) {
      for (let lane = 0; lane < 2 * tape.pairs && visit !== Visit.Collect; lane++)
        tapControl(tape, k, lane, tap, source - stateCount, visit === Visit.Credit);
    } else if (visit === Visit.Read) {
      recordState(tape, k, tap, source);
      readState(tape, k, tap);
    } else if (visit === Visit.Credit) creditState(tape, k, tap);
    else collectOwed(tape, k, tap, source);
  }
}
