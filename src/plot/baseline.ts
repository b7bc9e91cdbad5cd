import type { Model } from "../model/types.js";
import type { Trajectory } from "../run/types.js";
import { simulate } from "../simulation/simulate.js";
import type { SimulateOptions, SimulateResult } from "../simulation/types.js";

/** The run with the controls idle. If the final time is free, it lasts as long as the `optimum` that it is set beside. */
export function idleRun(model: Model, options: SimulateOptions, optimum?: Trajectory): SimulateResult {
  const end = optimum?.time.at(-1);
  const free = typeof model.time.end === "object" && end !== undefined && end > (optimum as Trajectory).time[0];
  return simulate(model, free ? { ...options, set: { ...options.set, "time.end": end } } : options);
}
