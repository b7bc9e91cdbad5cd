import type { Expression } from "../model/expression.js";
import type { CheckedModel } from "../model/types.js";
import type { Graph, Node } from "./graph.js";
import { Lowering } from "./lower.js";

/** Everything that is settled before a run starts, as nodes of the overrides. */
export interface Setup {
  /** One input for each of `settableNames`. NaN leaves the model's own value in force. */
  readonly overrides: readonly Node[];
  readonly parameters: ReadonlyMap<string, Node>;
  readonly initial: readonly Node[];
  /** A held control has `min`, `max` and `idle` all at its value. */
  readonly controls: readonly { readonly min: Node; readonly max: Node; readonly idle: Node }[];
  readonly start: Node;
  readonly earliestEnd: Node;
  readonly end: Node;
  readonly discount: Node;
  /** Lowers an expression of parameters. */
  lower(expression: Expression): Node;
}

/** The names that `set` and `vary` accept. */
export function settableNames(model: CheckedModel): string[] {
  return [...[...model.parameters, ...model.states, ...model.controls].map(({ name }) => name), "time.end"];
}

export function buildSetup(graph: Graph, model: CheckedModel): Setup {
  const inputs = new Map(settableNames(model).map((name) => [name, graph.input(true)]));
  const overridden = (name: string, own: Node): Node => {
    const input = inputs.get(name) as Node;
    return graph.select(graph.apply("equal", input, input), input, own);
  };
  const formulas = new Map(model.parameters.map(({ name, value }) => [name, value]));
  const lowering: Lowering = new Lowering(graph, model, {
    time: graph.zero,
    variable: (name) => overridden(name, lowering.lower(formulas.get(name) as Expression)),
    delayed: () => graph.zero,
  });
  const lower = (expression: Expression | undefined, absent = 0): Node =>
    expression ? lowering.lower(expression) : graph.constant(absent);

  return {
    overrides: [...inputs.values()],
    parameters: new Map(model.parameters.map(({ name }) => [name, lower({ kind: "name", name })])),
    initial: model.states.map(({ name, initial }) => overridden(name, lower(initial))),
    controls: model.controls.map((control) => {
      const min = lower(control.min, -Infinity);
      const max = lower(control.max, Infinity);
      const idle = graph.apply("min", max, graph.apply("max", min, lower(control.idle)));
      const { name } = control;
      return { min: overridden(name, min), max: overridden(name, max), idle: overridden(name, idle) };
    }),
    start: lower(model.start),
    earliestEnd: overridden("time.end", lower(model.earliestEnd ?? model.end)),
    end: overridden("time.end", lower(model.end)),
    discount: lower(model.objective?.discount),
    lower,
  };
}
