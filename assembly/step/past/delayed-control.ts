import { lagSlot } from "../../shape";
import { stepper } from "../method";
import { Tape } from "../tape";

// Within a step, a delayed control is replaced by the straight line closest to it in least squares.
// Sampling it at the three stage times instead would weigh the past nodes unevenly, or miss them,
// wherever the grid is not a shift of itself, and the optimiser would exploit that.

export function tapControl(tape: Tape, k: i32, lane: i32, tap: i32, control: i32, adjoint: bool): void {
  const rows = tape.rows;
  const lag = tape.constants.get(0, lane, lagSlot + tap);
  const from = rows.get(k, lane, 0) - lag;
  const to = rows.get(min(k + 1, tape.steps), lane, 0) - lag;
  if (lag === 0 || 0.5 * (from + to) < rows.get(0, lane, 0)) return;

  // The line is mean + tilt * x, with x from -1 to 1 across the step. In the adjoint these hold its seeds.
  let mean: f64 = 0;
  let tilt: f64 = 0;
  for (let stage = 0; stage < tape.stages && adjoint; stage++) {
    const seed = tape.laggedPulled.get(stage, lane, tap);
    mean += seed;
    tilt += seed * (stepper.momentOf(stage) - 1);
  }

  const cursor = tape.cursors.cell(0, lane, tap);
  const last = min(k, tape.steps - 1);
  let j = min(load<i32>(cursor), last);
  while (j > 0 && rows.get(j, lane, 0) > from) j--;
  while (j < last && rows.get(j + 1, lane, 0) <= from) j++;
  store<i32>(cursor, j);

  const instant = to === from;
  do {
    const left = rows.get(j, lane, 0);
    const right = rows.get(j + 1, lane, 0);
    if (right === left) continue;
    const begin = j === 0 ? from : max(from, left);
    const end = min(to, right);
    const share = instant ? 1 : (end - begin) / (to - from);
    const centre = instant ? 0 : (begin + end - from - to) / (to - from);
    const onRight = (0.5 * (begin + end) - left) / (right - left);
    const rightTilt = share * (3 * centre * onRight + (0.5 * share * (end - begin)) / (right - left));
    for (let side = 0; side < 2; side++) {
      const meanWeight = share * (side ? onRight : 1 - onRight);
      const tiltWeight = side ? rightTilt : 3 * share * centre - rightTilt;
      if (adjoint) {
        const cell = tape.rowGradients.cell(j + side, lane, control + 1);
        store<f64>(cell, load<f64>(cell) + meanWeight * mean + tiltWeight * tilt);
      } else {
        const value = rows.get(j + side, lane, control + 1);
        mean += meanWeight * value;
        tilt += tiltWeight * value;
      }
    }
  } while (++j <= last && rows.get(j, lane, 0) < to);

  if (adjoint) return;
  for (let moment = 0; moment < 3; moment++)
    tape.lagged.set(k * tape.laggedRows + moment, lane, tap, mean + tilt * (moment - 1));
}
