import type { SolveOptions } from "../../control/types.js";
import { childrenOf, type Expression } from "../../model/expression.js";
import type { CheckedModel } from "../../model/types.js";

/**
 * The parameters, less those that only bound a control. Such a bound often marks the edge of the model's meaning, as
 * an efficacy of 1 does, and a step beyond it poses a problem that takes long to fail.
 */
export function variedParameters(model: CheckedModel): string[] {
  const bounds = namesIn(model.controls.flatMap(({ min, max }) => [min, max]));
  const elsewhere = namesIn([
    ...model.states.flatMap(({ initial, rate, history }) => [initial, rate, history]),
    ...model.controls.flatMap(({ idle, history }) => [idle, history]),
    ...[...model.parameters, ...model.definitions].map(({ value }) => value),
    ...[...model.finalConstraints, ...model.pathConstraints].flatMap(({ left, right }) => [left, right]),
    ...[model.objective?.running, model.objective?.terminal, model.objective?.discount],
    ...[model.start, model.earliestEnd, model.end],
  ]);
  return model.parameters.map(({ name }) => name).filter((name) => elsewhere.has(name) || !bounds.has(name));
}

function namesIn(expressions: readonly (Expression | undefined)[]): Set<string> {
  const pending = expressions.filter((expression) => expression !== undefined);
  for (const expression of pending) pending.push(...childrenOf(expression));
  return new Set(pending.flatMap((expression) => (expression.kind === "name" ? expression.name : [])));
}

/**
 * Elasticities take ten solves a parameter and are shown to three digits, so a coarse grid serves. The objective's
 * error is of second order in the control's, which allows a looser tolerance too.
 */
export function coarser(options: SolveOptions, of: string): SolveOptions {
  const { accuracy = 1e-3, tolerance = of === "objective" ? 1e-4 : undefined } = options;
  return { ...options, accuracy, tolerance };
}
