import { timingOf } from "../model/events.js";
import type { Expression } from "../model/expression.js";
import { reachOf } from "../model/inputs.js";
import type { CheckedControl, CheckedModel } from "../model/types.js";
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
  /** Conditions without which the overrides make no problem: inputs cover the horizon, and events have times. */
  readonly requirements: readonly Node[];
  /** Lowers an expression of parameters. A control in it has its idle value. */
  lower(expression: Expression): Node;
}

/** The names that `set` and `vary` accept. An indexed name sets those of its elements that are not set themselves. */
export function settableNames(model: CheckedModel): readonly string[] {
  const names = settable.get(model) ?? listSettable(model);
  settable.set(model, names);
  return names;
}

const settable = new WeakMap<CheckedModel, readonly string[]>();

function listSettable(model: CheckedModel): string[] {
  const [fixed, controls] = [[...model.parameters, ...model.states], model.controls].map((list) =>
    list.map(({ name }) => name),
  );
  const elements = new Set(model.families.size > 0 ? [...fixed, ...controls] : []);
  const families = [...model.families].flatMap(([name, [first]]) => (elements.has(first) ? name : []));
  return [...fixed, ...families, ...controls, "time.end"];
}

export function buildSetup(graph: Graph, model: CheckedModel): Setup {
  const inputs = new Map(settableNames(model).map((name) => [name, graph.input(true)]));
  const familyOf = new Map<string, string>();
  for (const [family, elements] of model.families) for (const element of elements) familyOf.set(element, family);
  const overridden = (name: string, own: Node): Node => {
    const input = inputs.get(name) as Node;
    const family = familyOf.get(name);
    return graph.select(graph.apply("equal", input, input), input, family ? overridden(family, own) : own);
  };
  const formulas = new Map(model.parameters.map(({ name, value }) => [name, value]));
  const lowering: Lowering = new Lowering(graph, model, {
    time: graph.zero,
    variable: (name) =>
      formulas.has(name) ? overridden(name, lowering.lower(formulas.get(name) as Expression)) : idleOf(name),
    delayed: () => graph.zero,
  });
  const lower = (expression: Expression | undefined, absent = 0): Node =>
    expression ? lowering.lower(expression) : graph.constant(absent);
  const limitsOf = (control: CheckedControl): Setup["controls"][number] => {
    const min = lower(control.min, -Infinity);
    const max = lower(control.max, Infinity);
    const idle = graph.apply("min", max, graph.apply("max", min, lower(control.idle)));
    const { name } = control;
    return { min: overridden(name, min), max: overridden(name, max), idle: overridden(name, idle) };
  };
  const unvisited = new Map(model.controls.map((control) => [control.name, control]));
  // The lowering asks for each name once, unless a faulty model has a constant in its own bounds.
  const idleOf = (name: string): Node => {
    const control = unvisited.get(name);
    unvisited.delete(name);
    return control ? limitsOf(control).idle : graph.constant(Number.NaN);
  };

  const start = lower(model.start);
  const end = overridden("time.end", lower(model.end));
  const covers = model.inputs
    .map(reachOf)
    .flatMap(([from, to]) => [
      graph.apply("atMost", graph.constant(from), start),
      graph.apply("atMost", end, graph.constant(to)),
    ]);
  const isTimed = model.events.flatMap((event) => [
    ...timingOf(event).map((time) => graph.apply("less", graph.apply("abs", lower(time)), graph.constant(Infinity))),
    ...(event.trigger.kind === "periodic" ? [graph.apply("less", graph.zero, lower(event.trigger.every))] : []),
  ]);

  return {
    overrides: [...inputs.values()],
    parameters: new Map(model.parameters.map(({ name }) => [name, lower({ kind: "name", name })])),
    initial: model.states.map(({ name, initial }) => overridden(name, lower(initial))),
    controls: model.controls.map(limitsOf),
    start,
    earliestEnd: overridden("time.end", lower(model.earliestEnd ?? model.end)),
    end,
    discount: lower(model.objective?.discount),
    requirements: [...covers, ...isTimed],
    lower,
  };
}

/** 1 where the overrides make a problem, and 0 elsewhere. */
export function validityOf(graph: Graph, setup: Setup, lags: readonly Node[]): Node {
  const { start, earliestEnd, end, discount } = setup;
  const atMost = (a: Node, b: Node): Node => graph.apply("atMost", a, b);
  const finite = [
    ...setup.parameters.values(),
    ...setup.initial,
    ...setup.controls.map(({ idle }) => idle),
    ...lags,
    start,
    earliestEnd,
    end,
    discount,
  ];
  const isValid = [
    ...finite.map((value) => graph.apply("less", graph.apply("abs", value), graph.constant(Infinity))),
    ...setup.controls.map(({ min, max }) => atMost(min, max)),
    ...lags.map((lag) => atMost(graph.zero, lag)),
    atMost(start, earliestEnd),
    atMost(earliestEnd, end),
    graph.apply("less", start, end),
    ...setup.requirements,
  ].reduce((a, b) => graph.apply("and", a, b));
  return graph.select(isValid, graph.one, graph.zero);
}
