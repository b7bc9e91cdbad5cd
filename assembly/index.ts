import { Exchange, Task } from "../src/layout/index";
import { inputs, runBatch } from "./batch/batch";
import { summaries } from "./batch/report";
import { SolveDriver } from "./control/driver";
import { Newton } from "./control/newton/optimiser";
import { AcceleratedSweep } from "./control/sweep/accelerated";
import { ClassicSweep } from "./control/sweep/classic";
import { Driver } from "./grid/driver";
import { SimulationDriver } from "./grid/simulation";
import { table } from "./grid/table";
import { readSettings, settings, task } from "./settings";
import { readShape, shape } from "./shape";

// The one place that names the optimisers. Each driver has the first of a chain of fallbacks.
const simulation = new SimulationDriver();
const solve = new SolveDriver(new AcceleratedSweep(new Newton()));
const classicSolve = new SolveDriver(new ClassicSweep());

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
  runBatch(driverFor(task), rows);
}

function driverFor(task: Task): Driver {
  if (task === Task.Simulate) return simulation;
  return task === Task.SolveClassically ? classicSolve : solve;
}
