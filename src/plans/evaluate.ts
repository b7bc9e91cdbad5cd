import { createEvaluator, type Evaluator } from "../compile/evaluate.js";
import { Graph, type Node } from "../compile/graph.js";
import { Lowering } from "../compile/lower.js";
import { buildSetup } from "../compile/setup.js";
import type { Expression } from "../model/expression.js";
import type { CheckedModel } from "../model/types.js";
import { named } from "./syntax.js";

/**
 * Evaluates expressions at a point: the model's overrides, then the time, then a value for each of `variables`,
 * which are names or delays. A delay that is not among them is read as the present value.
 */
export function pointEvaluator(
  model: CheckedModel,
  expressions: readonly Expression[],
  variables: readonly Expression[] = [],
): Evaluator {
  const graph = new Graph();
  const setup = buildSetup(graph, model);
  const time = graph.input();
  const inputs = variables.map(() => graph.input());
  const keyOf = (part: Expression): string =>
    part.kind === "delay" ? `${part.name} ${setup.lower(part.lag)}` : part.kind === "name" ? part.name : "";
  const given = new Map(variables.map((part, i) => [keyOf(part), inputs[i]]));
  const variable = (name: string): Node => given.get(name) ?? setup.lower(named(name));
  const delayed = (name: string, lag: Node): Node => given.get(`${name} ${lag}`) ?? variable(name);
  const lowering = new Lowering(graph, model, { time, variable, delayed });
  const outputs = expressions.map((expression) => lowering.lower(expression));
  return createEvaluator(graph, [...setup.overrides, time, ...inputs], outputs);
}
