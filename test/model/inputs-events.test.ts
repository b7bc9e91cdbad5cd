import { describe, expect, test } from "vitest";
import { defineModel, equilibria, sensitivity, simulate, solve, sweep } from "../../src/index.js";
import { checkModel } from "../../src/model/check.js";
import { influences } from "../../src/plot/influence.js";
import { logistic, refusal } from "./support.js";

const TABLE = { time: [1, 2, 4], values: [2, 4, 0] };
const driven = (input, start, end, changes = {}) => ({
  states: { x: 0 },
  parameters: { k: 1 },
  inputs: { f: { ...TABLE, ...input } },
  equations: { x: "k*f" },
  time: { start, end },
  ...changes,
});

describe("an input", () => {
  // Each answer is an area of rectangles and triangles.
  test.each([
    [{}, 1, 4, 3 + 4],
    [{}, 1.5, 3, 1.75 + 3],
    [{ interpolation: "step" }, 1, 4, 2 + 8],
    [{ outside: "hold" }, -1, 9, 4 + 7],
    [{ period: 3 }, -2, 31, 11 * 7],
    [{ period: 5 }, 1, 16, 3 * (7 + 2)],
    [{ period: 5, interpolation: "step" }, 0, 7, 10 + 2],
    [{ time: [0, 0.1, 0.3], period: 0.3, interpolation: "step" }, 0, 30, 100 * 1],
    [{ time: [0, 50, 50.001, 50.002, 100], values: [0, 0, 1000, 0, 0] }, 0, 100, 1],
  ])("with %j is integrated exactly from %d to %d", (input, start, end, area) => {
    for (const integrator of ["adaptive", "stiff", "rk4"]) {
      const { status, final } = simulate(driven(input, start, end), { integrator });
      expect([integrator, status, final.x / area]).toEqual([integrator, "ok", expect.closeTo(1, 9)]);
    }
  });

  test("may decide a condition", () => {
    expect(simulate(driven({}, 1, 4, { equations: { x: "(f > 3)" } })).final.x).toBeCloseTo(0.5 + 0.5, 7);
  });

  test("may have 100,000 rows, and no more", () => {
    const zigzag = (rows) => ({
      time: Float64Array.from({ length: rows }, (_, i) => i),
      values: Float64Array.from({ length: rows }, (_, i) => i % 2),
    });
    expect(simulate(driven(zigzag(100_000), 0, 99_999)).final.x).toBeCloseTo(99_999 / 2, 5);
    expect(refusal(() => defineModel(driven(zigzag(100_001), 0, 1))).problems).toMatchObject([{ code: "limit" }]);
  }, 60_000);

  test("drives an optimal control", () => {
    // u = f/2, so the objective is the integral of f^2/4.
    const problem = {
      controls: { u: {} },
      equations: { x: "f*u" },
      objective: { sense: "maximize", running: "-u^2", terminal: "x" },
    };
    for (const [input, best] of [
      [{}, (28 / 3 + 32 / 3) / 4],
      [{ interpolation: "step" }, (4 + 32) / 4],
    ]) {
      const { status, objective } = solve(driven(input, 1, 4, problem));
      expect([status, objective]).toEqual(["converged", expect.closeTo(best, 5)]);
    }
  });

  test("marks the rows of a sweep that run beyond it, and has sensitivities", async () => {
    const { columns } = await sweep(driven({}, 1, 4), { vary: { "time.end": [2, 4, 5] }, threads: 1 });
    expect(columns.status).toEqual(["ok", "ok", "invalid"]);
    expect(columns["final.x"][1]).toBeCloseTo(7, 9);
    const { indices } = await sensitivity(driven({}, 1, 4), { analysis: "local", of: "final(x^2)", threads: 1 });
    expect(indices.k.elasticity).toBeCloseTo(2, 5);
  });

  test("is refused where the model must not change with time, and by a run that is set to go beyond it", () => {
    expect(refusal(() => equilibria(driven({}, 1, 4))).problems).toMatchObject([{ code: "time-dependent" }]);
    expect(refusal(() => simulate(driven({}, 1, 4), { set: { "time.end": 5 } })).problems).toMatchObject([
      { code: "short-input" },
    ]);
  });

  test.each([
    [{ time: [1, 4, 2] }, "bad-input", "inputs.f.time.2"],
    [{ time: [1, 1, 4] }, "bad-input", "inputs.f.time.1"],
    [{ values: [1, 2] }, "bad-input", "inputs.f.values"],
    [{ values: [1, null, 2] }, "missing", "inputs.f.values.1"],
    [{ time: [1, 2, 3] }, "short-input", "inputs.f"],
    [{ period: 2 }, "bad-input", "inputs.f.period"],
    [{ period: 3, outside: "hold" }, "bad-input", "inputs.f.outside"],
    [{ interpolation: "steps" }, "bad-type", "inputs.f.interpolation"],
    [{ values: undefined, value: [1, 2, 3] }, "unknown-key", "inputs.f.value"],
  ])("with %j is refused, with its likely fix", (input, code, path) => {
    expect(refusal(() => defineModel(driven(input, 1, 4))).problems).toMatchObject([
      { code, path, hint: expect.any(String) },
    ]);
  });
});

test.each([
  [{ set: { X: 1 } }, "bad-event", "events.0"],
  [{ at: 1, when: "X > 1", stop: true }, "bad-event", "events.0"],
  [{ at: 1 }, "bad-event", "events.0"],
  [{ at: [], stop: true }, "bad-event", "events.0"],
  [{ at: { every: "-r" }, stop: true }, "bad-event", "events.0.at.every"],
  [{ at: { from: 1 }, stop: true }, "missing", "events.0.at.every"],
  [{ at: "X", stop: true }, "out-of-reach", "events.0.at"],
  [{ at: 1, set: { r: 0 } }, "unknown-name", "events.0.set.r"],
  [{ at: 1, payoff: "X" }, "bad-event", "events.0.payoff"],
  [{ when: "X", stop: true }, "syntax", "events.0.when"],
  [{ when: "X > 1", stop: "yes" }, "bad-type", "events.0.stop"],
])("the event %j is refused", (event, code, path) => {
  expect(refusal(() => defineModel(logistic({ events: [event] }))).problems).toMatchObject([{ code, path }]);
});

test("what acts only through an event is in the diagram of influences", () => {
  const events = [1, 2].map((at) => ({ at, set: { X: "X - h" } }));
  const model = defineModel(logistic({ controls: { h: { idle: 1 } }, events }));
  expect(influences(checkModel(model), {}, [simulate(model)])).toEqual([
    { from: "h", to: "X", delayed: false, sign: "lowers" },
  ]);
});
