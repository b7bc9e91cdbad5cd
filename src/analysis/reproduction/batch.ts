import type { CheckedModel } from "../../model/types.js";
import { NextGeneration } from "./next-generation.js";
import type { InfectionOptions } from "./types.js";

/** Compiles a model once, for sweeps, as `prepareEquilibria` does. R0 is NaN where a condition of the method fails. */
export function prepareReproduction(
  model: CheckedModel,
  options: InfectionOptions,
): (overrides: Float64Array) => number {
  const method = new NextGeneration(model, options);
  return (overrides) => {
    const found = method.at(overrides);
    return "R0" in found ? found.R0 : Number.NaN;
  };
}
