import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { gradient } from "../../src/compile/derivatives.js";
import { createEvaluator } from "../../src/compile/evaluate.js";
import { simulate } from "../../src/index.js";
import { expectRelative, expectWithin, scalar } from "../control/support.js";
import { AWKWARD, BRANCHING_FORMS, between, evaluateInWasm, expressions, lowered, SMOOTH_FORMS } from "./support.js";

/** Correctly rounded on every machine, so the two backends must agree to the bit. */
const EXACT_FORMS = [
  ...["+", "-", "*", "/"].map((operator) => (a, b) => `(${a} ${operator} ${b})`),
  ...["=", "!=", "<=", ">"].map((operator) => (a, b, c) => `if(${a} ${operator} ${b}, ${c}, 0)`),
  ...["2", "-3", "0.5"].map((power) => (a) => `(${a}^${power})`),
  (a) => `(-${a})`,
  ...BRANCHING_FORMS,
];

describe("emitted wasm", () => {
  it("equals the plain evaluator on awkward inputs, derivatives included", () => {
    const value = fc.constantFrom(...AWKWARD);
    const points = fc.array(fc.tuple(value, value, value), { minLength: 25, maxLength: 40 });
    const property = fc.property(expressions(["x", "y", "z", "3"], EXACT_FORMS, 3), points, (text, lanes) => {
      const { graph, inputs, outputs } = lowered(text);
      const nodes = [...outputs, ...gradient(graph, outputs[0], inputs)];
      const evaluate = createEvaluator(graph, inputs, nodes);
      expect(evaluateInWasm(graph, inputs, nodes, lanes)).toEqual(lanes.map((point) => [...evaluate(point)]));
    });
    fc.assert(property, { seed: 3, numRuns: 200 });
  });

  it("agrees with the plain evaluator through every function", () => {
    const point = fc.tuple(between(-2, 2), between(-2, 2), between(-2, 2));
    const property = fc.property(expressions(["x", "y", "z", "0.3"], SMOOTH_FORMS, 4), point, (text, at) => {
      const { graph, inputs, outputs } = lowered(text);
      const [expected] = createEvaluator(graph, inputs, outputs)(at);
      expectWithin(evaluateInWasm(graph, inputs, outputs, [at])[0][0], expected, 1e-13 * (1 + Math.abs(expected)));
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  it("addresses the slots and locals of a model with hundreds of states", () => {
    const indices = Array.from({ length: 300 }, (_, i) => i);
    const each = (prefix, value) => Object.fromEntries(indices.map((i) => [`${prefix}${i}`, value(i)]));
    const { final } = simulate({
      states: each("x", (i) => i + 1),
      parameters: each("k", (i) => i / 100),
      equations: each("x", (i) => `-k${i}*x${i}`),
      time: { end: 1 },
    });
    for (const i of indices) expectRelative(final[`x${i}`], (i + 1) * Math.exp(-i / 100), 1e-6);
  });

  it.each([
    ["-x^2", -4],
    ["x^3^2", 512],
    ["x^-2", 0.25],
    ["(-x)^17", -131072],
    ["1 - -x - (-x)*(-3)", -3],
    ["12/x/3", 2],
    ["max(1, x, -5) + min(x, 7, 0.5)", 2.5],
    ["if(x != 2, 1, if(x >= 2, 5, 9))", 5],
  ])("simplifies %s without changing it", (text, value) => {
    const model = scalar(0, 2, 1, { objective: { sense: "minimize", terminal: text } });
    expectRelative(simulate(model).objective, value, 1e-15);
  });
});
