import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { defineModel, InputError, models, parseModel, solve, strategies } from "../../src/index.js";

const read = (file) => readFileSync(`test/fixtures/${file}`, "utf8");
const reference = JSON.parse(read("papers/reference.json")).models;
const { model: sundarbans } = models("sundarbans");

// x' = u + v, minimising the integral of u^2 + 2*v^2 less x(1): u = 1/2 and v = 1/4, each whatever the other does.
const pushes = (rest = {}) =>
  defineModel({
    states: { x: 0 },
    controls: { u: {}, v: {} },
    equations: { x: "u + v" },
    time: { end: 1 },
    objective: { sense: "minimize", running: "u^2 + 2*v^2", terminal: "-x" },
    ...rest,
  });
const byName = ({ strategies }) => Object.fromEntries(strategies.map((each) => [each.controls.join(""), each]));

describe.each(["toxic-fishery", "pesticides", "delayed-toxicant", "sundarbans", "wetland"])("%s", (name) => {
  test("every subset matches the reference", () => {
    const { optimal, simulations, controls } = reference[name];
    const unchanged = ({ parameters }) => Object.keys(parameters).length === 0;
    const expected = [{ active: [], ...simulations.find(unchanged) }, ...optimal.filter(unchanged)];
    const result = strategies(parseModel(read(`papers/${name}.yaml`)));
    expect(result.status).toBe("ok");
    expect([expected.length, result.strategies.length]).toEqual([2 ** controls.length, 2 ** controls.length]);

    const sign = result.sense === "minimize" ? 1 : -1;
    expected.sort((a, b) => sign * (a.objective.value - b.objective.value));
    expect(result.strategies.map((each) => each.controls)).toEqual(expected.map(({ active }) => active));
    for (const [i, { objective, gain, rank }] of result.strategies.entries()) {
      expect(Math.abs(objective / expected[i].objective.value - 1)).toBeLessThan(1e-5);
      expect([rank, gain]).toEqual([i + 1, Math.abs(result.baseline - objective)]);
    }
  });
});

test("a strategy is the solve of its controls, bit for bit", () => {
  const set = { m: 0.3, u2: 0.4 };
  const { u1, u1u3, ...rest } = byName(strategies(sundarbans, { set }));
  expect(Object.keys(rest).sort()).toEqual(["", "u3"]);
  expect(u1.objective).toBe(solve(sundarbans, { set, controls: ["u1"] }).objective);
  expect(u1u3.final).toEqual(solve(sundarbans, { set }).final);
});

test("a control that is left out stays at its idle value", () => {
  const { u } = byName(strategies(pushes({ controls: { u: {}, v: { idle: 3 } } }), { controls: ["u"] }));
  expect(u.final.x).toBeCloseTo(3.5, 6);
});

test("cost-effectiveness matches the closed form", () => {
  // Costs 0, 1/2, 1 and 3/2 buy effects 0, 1/2, 1/4 and 3/4.
  const { u, v, uv } = byName(strategies(pushes(), { cost: "integral(u + 4*v)", effect: "final(x)" }));
  for (const [value, expected] of [
    [u.acer, 1],
    [v.acer, 4],
    [uv.acer, 2],
    [u.icer, 1],
    [uv.icer, 4],
  ]) {
    expect(value).toBeCloseTo(expected, 4);
  }
  expect([v.dominated, v.icer, uv.comparedWith]).toEqual([true, null, ["u"]]);
});

test("an effect that only falls is pointed out", () => {
  expect(strategies(pushes(), { cost: "integral(u)", effect: "final(-x)" }).warnings.join()).toMatch(/negate it/);
});

test("strategies that cannot meet a constraint are listed last, unranked", () => {
  const controls = { u: { min: 0, max: 1 }, v: { min: 0, max: 0.1 } };
  const result = strategies(pushes({ controls, constraints: { final: ["x >= 0.8"] } }));
  expect(result.strategies.map(({ controls, status, rank }) => [controls.join(""), status, rank])).toEqual([
    ["uv", "converged", 1],
    ["u", "converged", 2],
    ["", "infeasible", null],
    ["v", "infeasible", null],
  ]);
  expect(result.warnings).toEqual([expect.stringContaining("without control that breaks the constraints")]);
  expect(result.status).toBe("ok");
});

test("an unbounded strategy is never ranked", () => {
  const result = strategies(pushes({ objective: { sense: "minimize", running: "u^2", terminal: "-x" } }), {
    steps: 20,
  });
  expect(result.status).toBe("incomplete");
  expect(result.strategies.filter(({ rank }) => rank !== null).map(({ controls }) => controls)).toEqual([["u"], []]);
});

const many = Object.fromEntries(Array.from({ length: 13 }, (_, i) => [`w${i}`, {}]));

test.each([
  [parseModel(read("problems/budworm.yaml")), {}, /no controls/],
  [pushes({ objective: undefined }), {}, /no objective/],
  [pushes(), { set: { u: 0, v: 0 } }, /no control is left/],
  [pushes(), { controls: ["w"] }, /unknown/],
  [pushes(), { controls: ["u"], set: { u: 1 } }, /held/],
  [pushes(), { cost: "integral(u)" }, /both a cost and an effect/],
  [pushes(), { cost: "u", effect: "final(x)" }, /expected a measure/],
  [pushes(), { costs: "integral(u)" }, /Did you mean "cost"/],
  [pushes({ controls: { u: {}, v: {}, ...many } }), {}, /at most 12/],
])("refusal %#", (model, options, message) => {
  expect(() => strategies(model, options)).toThrow(InputError);
  expect(() => strategies(model, options)).toThrow(message);
});
