import { Exchange } from "../src/layout/index";
import { inputs, runBatch } from "./batch/batch";
import { summaries } from "./batch/report";
import { table } from "./batch/table";
import { readSettings, settings } from "./settings";
import { readShape, shape } from "./shape";

/** Sizes one of the arrays that the runtime fills or reads, and returns its address. */
export function exchange(which: Exchange, length: i32): usize {
  let array = summaries;
  if (which === Exchange.Shape) array = shape;
  else if (which === Exchange.Settings) array = settings;
  else if (which === Exchange.Inputs) array = inputs;
  else if (which === Exchange.Table) array = table;
  array.resize(length);
  return array.start;
}

export function run(rows: i32): void {
  readShape();
  readSettings();
  runBatch(rows);
}
