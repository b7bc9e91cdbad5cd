import { expect, test } from "vitest";
import { pullBack } from "../../src/compile/derivatives.js";
import { emitModule } from "../../src/compile/emit.js";
import { createEvaluator } from "../../src/compile/evaluate.js";
import { Graph } from "../../src/compile/graph.js";
import { defineModel, derive, equilibria, simulate, solve } from "../../src/index.js";
import { refusal } from "../model/support.js";
import { evaluateInWasm } from "./support.js";

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** A dense web with saturating terms, and its adjoint, which needs their parts long after they were computed. */
function web(species) {
  const graph = new Graph();
  const inputs = range(species).map(() => graph.input());
  const rates = inputs.map((own, i) =>
    inputs.reduce(
      (rate, other, j) => {
        const handling = graph.mul(graph.constant(1 + i + j / species), other);
        return graph.add(rate, graph.div(graph.mul(own, other), graph.add(graph.one, handling)));
      },
      graph.apply("max", own, graph.constant(0.5)),
    ),
  );
  return { graph, inputs, outputs: [...rates, ...pullBack(graph, rates, inputs, inputs)] };
}

test.each([
  [25, 2],
  [100, 3],
])("a routine for %i species is split over %i modules, and still equals the plain evaluator", (species, modules) => {
  const { graph, inputs, outputs } = web(species);
  const points = range(5).map((lane) => inputs.map((_, i) => ((7 * i + lane) % 11) / 10));
  const evaluate = createEvaluator(graph, inputs, outputs);
  expect(evaluateInWasm(graph, inputs, outputs, points)).toEqual(points.map((point) => [...evaluate(point)]));
  const parameters = [
    { slots: species, reads: inputs },
    { slots: outputs.length, writes: outputs },
  ];
  expect(emitModule(graph, [{ name: "run", parameters }]).modules).toHaveLength(modules);
});

test("200 densely coupled species, written out one by one, follow the logistic curve of their total", () => {
  const names = range(200).map((i) => `x${i}`);
  // Each row of coefficients adds up to 1, so equal species stay equal.
  const crowding = (i) => names.map((name, j) => `${(1 + ((i + j) % 200)) / 20_100}*${name}`).join(" - ");
  const { status, final } = simulate({
    states: Object.fromEntries(names.map((name) => [name, 0.1])),
    equations: Object.fromEntries(names.map((name, i) => [name, `${name}*(1 - ${crowding(i)})`])),
    time: { end: 3 },
  });
  expect(status).toBe("ok");
  for (const name of ["x0", "x199"]) expect(final[name]).toBeCloseTo(1 / (1 + 9 * Math.exp(-3)), 6);
}, 60_000);

const chain = (patches, changes = {}) => ({
  indices: { i: patches },
  states: { "x[i]": 1 },
  equations: { "x[i]": "if(i > 1, x[i - 1], 0) - x[i]" },
  time: { end: 4 },
  ...changes,
});

test("5,000 patches in a chain empty by the Poisson distribution", () => {
  const { status, final } = simulate(chain(5000));
  expect(status).toBe("ok");
  expect(final.x_4).toBeCloseTo(Math.exp(-4) * (1 + 4 + 4 ** 2 / 2 + 4 ** 3 / 6), 6);
  expect(final.x_5000).toBe(1);
}, 60_000);

test.each([
  ["states", () => defineModel(chain(5001)), "too many states: the limit is 5000"],
  ["parameters", () => defineModel(chain(400, { parameters: { "A[i, i, i]": 1 } })), "too many parameters"],
  ["terms", () => defineModel(chain(2000, { equations: { "x[i]": "sum(i, x[i])" } })), "too many numbers and names"],
  [
    "states to solve",
    () => solve(chain(501, { controls: { u: {} }, objective: { sense: "min", running: "u^2" } })),
    "500",
  ],
  ["states to derive", () => derive(chain(501)), "too many states for derive"],
  ["states to analyse", () => equilibria(chain(501)), "the limit is 500"],
])(
  "too many %s get one message",
  (_, action, message) => {
    expect(refusal(action).problems).toMatchObject([{ code: "limit", message: expect.stringContaining(message) }]);
  },
  60_000,
);
