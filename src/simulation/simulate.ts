import { checkModel } from "../model/check.js";
import { checkOptionNames } from "../model/options.js";
import type { Model } from "../model/types.js";
import { withElements } from "../run/families.js";
import { GRID_OPTIONS } from "../run/options.js";
import { simulator } from "./planned.js";
import type { SimulateOptions, SimulateResult } from "./types.js";

/** Integrates a model with its controls idle, held by `set`, or following a `schedule`. */
export function simulate<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options?: NoInfer<SimulateOptions<S, P, C>>,
): SimulateResult<S, C>;
export function simulate(source: Model, options: SimulateOptions = {}): SimulateResult {
  const model = checkModel(source);
  checkOptionNames(options, [...GRID_OPTIONS, "set", "schedule", "times"]);
  return simulator(model)(withElements(model, options)).result;
}
