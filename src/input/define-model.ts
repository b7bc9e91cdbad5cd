import { createEvaluator } from "../compile/evaluate.js";
import { Graph } from "../compile/graph.js";
import { buildSetup } from "../compile/setup.js";
import { evaluateValues, overrideVector, valueProblems } from "../compile/values.js";
import { InputError, type Problem } from "../errors.js";
import { type Inspection, inspect } from "../model/check.js";
import type { Model } from "../model/types.js";

/**
 * Checks a model and returns a frozen copy, with its names in its type.
 * Throws an `InputError` that lists all that is wrong.
 */
export function defineModel<S extends string, P extends string = never, C extends string = never>(
  model: Model<S, P, C>,
): Model<S, P, C> {
  const inspection = inspect(model);
  const problems = [...inspection.problems, ...numericProblems(inspection)];
  if (problems.length > 0) throw new InputError(problems);
  return inspection.checked.source as Model<S, P, C>;
}

/** Faults in the model's own numbers, such as `min` above `max`. */
function numericProblems(inspection: Inspection): Problem[] {
  const { checked, problems } = inspection;
  // With a name declared twice, no one can say what the numbers are.
  if (problems.some(({ code }) => code === "duplicate" || code === "limit")) return [];
  const values = evaluateValues(checked, overrideVector(checked));
  // After other problems, a NaN is only the mark of what could not be read.
  const parameters = values.parameters.map((value) => (problems.length > 0 && Number.isNaN(value) ? 0 : value));
  const found = valueProblems(checked, { ...values, parameters });
  const lagProblem = found.find(({ code }) => code === "bad-lag");
  return [
    ...found.filter(({ code }) => code !== "bad-lag"),
    ...(lagProblem ? atEachBadLag(inspection, lagProblem) : []),
  ].filter(({ message }) => problems.length === 0 || !message.includes("NaN"));
}

function atEachBadLag({ checked, references }: Inspection, problem: Problem): Problem[] {
  const lags = references.flatMap(({ lag }) => lag ?? []);
  const graph = new Graph();
  const setup = buildSetup(graph, checked);
  const nodes = lags.map(({ value }) => setup.lower(value));
  const values = createEvaluator(graph, setup.overrides, nodes)(overrideVector(checked));
  return lags.flatMap(({ place }, i) =>
    values[i] >= 0 && values[i] < Infinity ? [] : { ...problem, ...place, message: `the lag is ${values[i]}` },
  );
}
