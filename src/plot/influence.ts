import { gradient } from "../compile/derivatives.js";
import { createEvaluator } from "../compile/evaluate.js";
import { Graph, type Node } from "../compile/graph.js";
import { Lowering } from "../compile/lower.js";
import { buildSetup } from "../compile/setup.js";
import { overrideVector } from "../compile/values.js";
import type { CheckedModel, Overrides } from "../model/types.js";
import type { Trajectory } from "../run/types.js";

/** A state or control that appears in the rate of another state, or in what an event sets it to. */
export interface Influence {
  readonly from: string;
  readonly to: string;
  /** `mixed` if the derivative takes both signs, or neither. */
  readonly sign: "raises" | "lowers" | "mixed";
  readonly delayed: boolean;
}

const SAMPLES = 200;

/** Signs are those met along `runs`, where a delayed value is taken to equal the present one. */
export function influences(model: CheckedModel, set: Overrides | undefined, runs: readonly Trajectory[]): Influence[] {
  const graph = new Graph();
  const setup = buildSetup(graph, model);
  const time = graph.input();
  const names = [...model.states, ...model.controls].map(({ name }) => name);
  const [present, past] = [0, 1].map(() => names.map(() => graph.input()));
  const lowering = new Lowering(graph, model, {
    time,
    variable: (name) => setup.parameters.get(name) ?? present[names.indexOf(name)],
    delayed: (name) => past[names.indexOf(name)],
  });
  const changes = [
    ...model.states.map(({ name, rate }) => ({ state: name, value: rate })),
    ...model.events.flatMap((event) => event.set),
  ];
  const links = changes.flatMap(({ state: to, value }) =>
    gradient(graph, lowering.lower(value), [...present, ...past]).flatMap((node: Node, i) => {
      const from = names[i % names.length];
      return node === graph.zero || from === to ? [] : [{ from, to, delayed: i >= names.length, node }];
    }),
  );

  const evaluate = createEvaluator(
    graph,
    [...setup.overrides, time, ...present, ...past],
    links.map(({ node }) => node),
  );
  const overrides = overrideVector(model, set);
  const signs = links.map(() => new Set<number>());
  for (const run of runs) {
    const series = [
      ...model.states.map(({ name }) => run.states[name]),
      ...model.controls.map(({ name }) => run.controls[name]),
    ];
    for (let i = 0; i < run.time.length; i += Math.ceil(run.time.length / SAMPLES)) {
      const point = series.map((values) => values[i]);
      for (const [k, slope] of evaluate([...overrides, run.time[i], ...point, ...point]).entries()) {
        signs[k].add(Math.sign(slope));
      }
    }
  }
  const found = new Map<string, Influence>();
  for (const [k, { from, to, delayed }] of links.entries()) {
    const [up, down] = [signs[k].has(1), signs[k].has(-1)];
    const sign = up === down ? "mixed" : up ? "raises" : "lowers";
    const key = `${from} ${to} ${delayed}`;
    found.set(key, { from, to, delayed, sign: (found.get(key)?.sign ?? sign) === sign ? sign : "mixed" });
  }
  return [...found.values()];
}
