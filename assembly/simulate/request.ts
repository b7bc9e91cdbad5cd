import { List, Request } from "../../src/layout/flow";
import { list } from "../flow/shape";

// What the current call asks for.

export let method = 0;
export let accuracy: f64 = 0;
/** 0 unless each row is to be run once, at this local tolerance. */
export let fixedTolerance: f64 = 0;
export let mostSteps: f64 = 0;
export let draws = false;
export let rowCount = 0;

export function readRequest(rows: i32): void {
  const settings = list(List.Settings);
  method = <i32>settings[Request.Method];
  accuracy = settings[Request.Accuracy];
  fixedTolerance = settings[Request.Tolerance];
  mostSteps = settings[Request.MostSteps];
  draws = settings[Request.Draws] !== 0;
  rowCount = rows;
}
