import { createEvaluator } from "../compile/evaluate.js";
import { Graph } from "../compile/graph.js";
import { buildSetup } from "../compile/setup.js";
import { evaluateValues, overrideVector, type Values, valueProblems } from "../compile/values.js";
import { InputError, type Problem } from "../errors.js";
import { type Inspection, inspect } from "../model/check.js";
import { LIMITS } from "../model/limits.js";
import type { Place } from "../model/parser.js";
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
  if (problems.length > 0) throw new InputError(problems.slice(0, LIMITS.problems));
  return inspection.checked.source as Model<S, P, C>;
}

/** Faults in the model's own numbers, such as `min` above `max`. */
function numericProblems(inspection: Inspection): Problem[] {
  const { checked, problems } = inspection;
  // With a name declared twice or a section cut short, the numbers have no meaning.
  if (problems.some(({ code }) => code === "duplicate" || code === "limit")) return [];
  const values = evaluateValues(checked, overrideVector(checked));
  // After other problems, a NaN is only the mark of what could not be read.
  const parameters = values.parameters.map((value) => (problems.length > 0 && Number.isNaN(value) ? 0 : value));
  const problemsWith = (lags: Values["lags"]): Problem[] => valueProblems(checked, { ...values, parameters, lags });
  const badLags = lagsOf(inspection).filter(({ lag }) => !(lag >= 0 && lag < Infinity));
  return [
    ...problemsWith([]),
    ...badLags
      .slice(0, LIMITS.problems)
      .flatMap((bad) =>
        problemsWith([bad]).flatMap((problem) => (problem.code === "bad-lag" ? { ...problem, ...bad.place } : [])),
      ),
  ].filter(({ message }) => problems.length === 0 || !message.includes("NaN"));
}

/** Every lag with its place in the text, those in expressions with other faults included. */
function lagsOf({ checked, references }: Inspection): { name: string; lag: number; place: Place }[] {
  const delays = references.flatMap(({ name, lag }) => (lag ? { name, ...lag } : []));
  if (delays.length === 0) return [];
  const graph = new Graph();
  const setup = buildSetup(graph, checked);
  const nodes = delays.map(({ value }) => setup.lower(value));
  const lags = createEvaluator(graph, setup.overrides, nodes)(overrideVector(checked));
  return delays.map(({ name, place }, i) => ({ name, lag: lags[i], place }));
}
