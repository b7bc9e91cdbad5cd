import { describe, expect, test } from "vitest";
import { gradient } from "../../src/compile/derivatives.js";
import { createEvaluator } from "../../src/compile/evaluate.js";
import { defineModel, simulate } from "../../src/index.js";
import { ELEMENTARY } from "../../src/model/functions.js";
import { AWKWARD, evaluateInWasm, lowered, slopeAtZero } from "../compile/support.js";
import { logistic, refusal } from "./support.js";

/** In emitted code and in the plain evaluator, which must agree. */
function valuesOf(text, points) {
  const { graph, inputs, outputs } = lowered(text);
  const full = points.map(([x, y = 0]) => [x, y, 0]);
  const emitted = evaluateInWasm(graph, inputs, outputs, full).map(([value]) => value + 0);
  const evaluate = createEvaluator(graph, inputs, outputs);
  expect(full.map((point) => evaluate(point)[0] + 0)).toEqual(emitted);
  return emitted;
}

// The table is read here, so that a new entry is tested without a change to this file.
describe.each(Object.entries(ELEMENTARY))("%s", (name, { evaluate }) => {
  const { graph, inputs, outputs } = lowered(`${name}(x)`);

  test("in wasm is within 4 units in the last place of the engine's", () => {
    const spread = Array.from({ length: 4000 }, (_, k) => Math.sin(k) * 10 ** ((k % 9) - 6) * (k % 7 === 0 ? 7 : 1));
    const isPeriodic = ["sin", "cos", "tan"].includes(name);
    const points = [...spread, 1 - 1e-15, 710, -710, ...AWKWARD.filter((x) => !(isPeriodic && Math.abs(x) > 1e9))];
    const results = evaluateInWasm(
      graph,
      inputs,
      outputs,
      points.map((x) => [x, 0, 0]),
    );
    const wrong = points.filter((x, k) => {
      const [found, exact] = [results[k][0], evaluate(x)];
      return !(
        Object.is(found + 0, exact + 0) || Math.abs(found - exact) <= 4 * Number.EPSILON * Math.abs(exact) + 5e-324
      );
    });
    expect(wrong).toEqual([]);
  });

  test("has the slope that differences give", () => {
    const [slope] = createEvaluator(graph, inputs, gradient(graph, outputs[0], [inputs[0]]))([0.37, 0, 0]);
    expect(slope).toBeCloseTo(
      slopeAtZero((h) => evaluate(0.37 + h), 1e-3),
      8,
    );
  });
});

test("the logarithm of a power of its base is whole", () => {
  const powers = Array.from({ length: 45 }, (_, k) => k - 22);
  for (const [name, power] of [
    ["log10", (k) => Number(`1e${k}`)],
    ["log2", (k) => 2 ** k],
  ]) {
    expect(
      valuesOf(
        `${name}(x)`,
        powers.map((k) => [power(k)]),
      ),
    ).toEqual(powers);
  }
});

test.each([
  ["floor(x)", [-2, -1, 0, 1, 2, NaN]],
  ["ceil(x)", [-1, -1, 0, 2, 2, NaN]],
  ["round(x)", [-1, -1, 0, 2, 2, NaN]],
  ["sign(x)", [-1, -1, 0, 1, 1, NaN]],
  ["heaviside(x)", [0, 0, 1, 1, 1, NaN]],
  ["mod(x, 2)", [0.5, 1, 0, 1.5, 0, NaN]],
  ["mod(x, -2)", [-1.5, -1, 0, -0.5, 0, NaN]],
  ["(x > 0)*3", [0, 0, 0, 3, 3, NaN]],
  ["(-1 <= x < 2)", [0, 1, 1, 1, 0, NaN]],
  ["if(x < 0 or x > 1 and x < 2, 1, 2)", [1, 1, 2, 1, 2, NaN]],
  ["if((x < 0 || x > 1) && x < 2 && x != -1, 1, 2)", [1, 2, 2, 1, 2, NaN]],
  ["if(x >= 0 and sqrt(x) > 1, 1, 2)", [2, 2, 2, 1, 1, NaN]],
  ["if((x > 0) + (x > 1.7) = 1, 1, 2)", [2, 2, 2, 1, 2, NaN]],
])("%s", (text, expected) => {
  expect(valuesOf(text, [[-1.5], [-1], [0], [1.5], [2], [NaN]])).toEqual(expected);
});

test.each([
  ["floor(t)", 10.5, 45 + 5],
  ["ceil(t/2)", 5, 2 + 4 + 3],
  ["round(t)", 2, 1 + 1],
  ["mod(t, 3)", 10, 3 * 4.5 + 0.5],
  ["(mod(t, 1) < 0.001)", 50, 0.05],
  ["heaviside(t - 2.3)*sign(7.1 - t)", 10, 4.8 - 2.9],
  ["(t > 3.3 and t < 3.3001 or t > 9.9)", 10, 0.1001],
])("every integrator steps onto the jumps of %s", (rate, end, integral) => {
  for (const integrator of ["adaptive", "stiff", "rk4"]) {
    const { status, final } = simulate({ states: { x: 0 }, equations: { x: rate }, time: { end } }, { integrator });
    expect([integrator, status, final.x / integral]).toEqual([integrator, "ok", expect.closeTo(1, 6)]);
  }
});

test("no word is reserved", () => {
  const names = ["sum", "floor", "sign", "at", "and", "or", "R0", "mod", "mean", "log10", "round"];
  const parameters = Object.fromEntries(names.map((name, i) => [name, i + 1]));
  const rate = `${names.join(" + ")} + if(and > or && or > 0, 100, 0)`;
  expect(simulate({ states: { x: 0 }, parameters, equations: { x: rate }, time: { end: 1 } }).final.x).toBeCloseTo(
    66,
    9,
  );
});

test.each([
  ["asinh(X)", "Write log(x + sqrt(x^2 + 1))."],
  ["X(50)", "write at(X, 50)"],
  ["r(2)", "Write r*(2)."],
  ["sign(X)", 'Your parameter "sign" hides the function'],
  ["X % 2", "mod(x, y)"],
  ["X > 1", "in brackets"],
  ["if(X > 1 & X < 2, 1, 0)", '"and"'],
  ["pulse(1, 2)", "under events"],
  ["mod(X)", "Write mod(x, y)."],
])("%s gets a true hint", (rate, hint) => {
  const model = logistic({ parameters: { r: 1, sign: 1 }, equations: { X: rate } });
  expect(refusal(() => defineModel(model)).problems).toMatchObject([{ hint: expect.stringContaining(hint) }]);
});
