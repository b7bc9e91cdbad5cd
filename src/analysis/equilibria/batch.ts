import type { CheckedModel } from "../../model/types.js";
import { Field } from "../field/field.js";
import { RootFinder } from "./roots.js";
import { searchEquilibria } from "./search.js";
import { prepareSliding } from "./sliding.js";
import { type ClassifiedEquilibrium, classify } from "./stability.js";

/**
 * Compiles a model once, for sweeps. The function returned takes overrides in the order of `settableNames` (see
 * `overrideVector`), which the caller has checked with `valueProblems`. Its result depends on nothing else.
 */
export function prepareEquilibria(model: CheckedModel): (overrides: Float64Array) => ClassifiedEquilibrium[] {
  const field = new Field(model);
  const slide = prepareSliding(field);
  const settings = { region: [], seed: 1 };
  return (overrides) => {
    const finder = new RootFinder(field.configure(overrides));
    const { roots } = searchEquilibria(finder, settings);
    return [...roots.map((root) => classify(finder, root)), ...(slide(finder, overrides, settings) ?? [])];
  };
}
