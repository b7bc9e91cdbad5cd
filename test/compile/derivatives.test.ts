import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { gradient, pullBack } from "../../src/compile/derivatives.js";
import { createEvaluator } from "../../src/compile/evaluate.js";
import { expectWithin } from "../control/support.js";
import {
  BRANCHING_FORMS,
  between,
  evaluateInWasm,
  expressions,
  lowered,
  SMOOTH_FORMS,
  slopeAtZero,
} from "./support.js";

const LEAVES = ["x", "y", "z", "0.7", "2"];
const triple = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);
const points = triple(between(-1.5, 1.5));

function expectGradient(graph, inputs, output, partials, point) {
  const evaluate = createEvaluator(graph, inputs, [output]);
  const exact = createEvaluator(graph, inputs, partials)(point);
  for (const [i, partial] of exact.entries()) {
    const estimate = slopeAtZero((h) => evaluate(point.with(i, point[i] + h))[0], 1e-5);
    expectWithin(partial, estimate, 1e-7 * (1 + Math.abs(estimate)));
  }
}

describe("reverse mode", () => {
  it("agrees with finite differences on random systems", () => {
    const systems = triple(expressions(LEAVES, [...SMOOTH_FORMS, ...BRANCHING_FORMS], 4));
    const property = fc.property(systems, points, points, (texts, factors, point) => {
      const { graph, inputs, outputs } = lowered(...texts);
      const weights = factors.map((factor) => graph.constant(factor));
      const sum = outputs.reduce((total, output, i) => graph.add(total, graph.mul(weights[i], output)), graph.zero);
      expectGradient(graph, inputs, sum, pullBack(graph, outputs, weights, inputs), point);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("can be applied twice", () => {
    const property = fc.property(
      expressions(LEAVES, [...SMOOTH_FORMS, ...BRANCHING_FORMS], 3),
      points,
      (text, point) => {
        const { graph, inputs, outputs } = lowered(text);
        const [slope] = gradient(graph, outputs[0], inputs);
        expectGradient(graph, inputs, slope, gradient(graph, slope, inputs), point);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  it.each([
    ["x*y/(x + y)", [0, 0], [0, 0, 0]],
    ["if(x > 0, x*log(x), y)", [0, 2], [2, 0, 1]],
    ["if(x > 0, sqrt(x)*y, 3*x)", [-1, 2], [-3, 3, 0]],
    ["if(x = 0, y, sin(x*y)/x)", [0, 2], [2, 0, 1]],
    ["if(x < 1, if(y < 0, log(-y), x), exp(1000*y))", [0.5, 2], [0.5, 1, 0]],
    ["sqrt(max(x, 0)) + y", [-1, 2], [2, 0, 1]],
    ["min(1/x, y)", [0, 2], [2, 0, 1]],
    ["x^y", [0, 2], [0, 0, 0]],
    ["x^y", [0, 1], [0, 1, 0]],
    ["x^2.5 + y^3", [0, -2], [-8, 0, 12]],
    ["x^20", [-1, 0], [1, -20, 0]],
  ])("keeps %s and its partials finite at %j", (text, point, expected) => {
    const { graph, inputs, outputs } = lowered(text);
    const nodes = [outputs[0], ...gradient(graph, outputs[0], inputs.slice(0, 2))];
    const unsigned = (values) => Array.from(values, (value) => value + 0);
    expect(unsigned(createEvaluator(graph, inputs, nodes)([...point, 0]))).toEqual(expected);
    expect(unsigned(evaluateInWasm(graph, inputs, nodes, [[...point, 0]])[0])).toEqual(expected);
  });
});
