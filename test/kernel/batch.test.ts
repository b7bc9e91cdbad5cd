import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { simulate, solve } from "../../src/index.js";
import { between } from "../compile/support.js";
import { expectRelative, expectWithin, fixture, maximize, minimize, runBatch, scalar } from "../control/support.js";

const FISHERY = {
  states: { x: 0.5 },
  parameters: { r: 1, lag: 0.3, cost: 1, burst: 0, closes: 2, floor: 0.3 },
  controls: { u: { min: 0, max: 1 } },
  equations: { x: "r*x*(1 - x^1.1) - if(t < closes, 1, 0.5)*u*x + burst*x^3" },
  time: { end: 5 },
  objective: maximize("u*x - cost*u^2", { discount: 0.05 }),
};
const DELAYED = { ...FISHERY, equations: { x: "r*x*(1 - delay(x, lag)) - delay(u, lag/2)*x + burst*x^3" } };
const CONSTRAINED = { ...FISHERY, constraints: { path: ["x >= floor"], final: ["x >= 0.5"] } };
const NAMES = ["r", "lag", "cost", "closes", "time.end", "burst"];

function rowsOf(count) {
  const lag = fc.oneof(fc.constantFrom(0, 1e-4, 9), between(0, 1));
  const row = fc.tuple(between(0.3, 1.5), lag, between(0.5, 2), between(0, 6), between(2, 5), fc.constant(0));
  return fc.sample(row, { seed: 6, numRuns: count });
}
const BLOWS_UP = [1, 0.3, 1, 2, 5, 40];
const INVALID = [1, 0.3, 1, 2, -5, 0];
const STIFF = [400, 0, 1, 2, 5, 0];

function expectSingles(model, task, options, rows) {
  const batch = runBatch(model, { task, names: NAMES, ...options }, rows);
  for (const [i, row] of rows.entries()) {
    if (row === INVALID) {
      expect(batch[i]).toMatchObject({ status: "invalid", objective: Number.NaN, final: [Number.NaN] });
      continue;
    }
    const set = Object.fromEntries(NAMES.map((name, j) => [name, row[j]]));
    const single = (task === "solve" ? solve : simulate)(model, { ...options, set });
    const { status, objective, errorEstimate, iterations = 0, final } = single;
    expect(batch[i], `row ${i}`).toMatchObject({ status, objective, errorEstimate, iterations, final: [final.x] });
    expect(status).toBe(row === BLOWS_UP ? "diverged" : task === "solve" ? "converged" : "ok");
  }
}

describe("a batch's row equals the single run bit for bit", () => {
  describe.each([
    ["without delays", FISHERY],
    ["with delays", DELAYED],
  ])("%s", (_, model) => {
    it.each([{}, { steps: 1000 }])("in simulations with %j", (options) => {
      expectSingles(model, "simulate", options, rowsOf(70).toSpliced(3, 0, BLOWS_UP, INVALID, STIFF));
    });

    it.each([{}, { steps: 200 }, { steps: 100, starts: 3 }])("in solves with %j", (options) => {
      const troubles = options.steps ? [BLOWS_UP, INVALID] : [INVALID];
      expectSingles(model, "solve", options, rowsOf(options.starts ? 7 : 35).toSpliced(3, 0, ...troubles));
    });
  });

  // Lanes with the same times and lags share one search of the past. Lags beyond the horizon leave the times alike.
  it.each([[[0.7]], [[0.002]], [[0]], [[6, 7]], [[0.7, 0.7, 0.7, 0.9]]])("when the lags are %j in turn", (lags) => {
    const model = {
      states: { x: 0.5, y: 0.2 },
      parameters: { lag: 1 },
      equations: { x: "x*(1 - delay(x, lag)) - x*delay(y, 2*lag)", y: "delay(x, lag)*y - y/2" },
      history: { y: "0.2*exp(t)" },
      time: { end: 5 },
      objective: maximize("delay(y, lag)", { discount: 0.05, terminal: "delay(x, lag)" }),
    };
    const rows = Array.from({ length: 37 }, (_, i) => [0.3 + i / 100, lags[i % lags.length]]);
    for (const options of [{}, { steps: 1000 }]) {
      const batch = runBatch(model, { task: "simulate", names: ["x", "lag"], ...options }, rows);
      for (const [i, [x, lag]] of rows.entries()) {
        const { objective, final } = simulate(model, { ...options, set: { x, lag } });
        expect(batch[i]).toMatchObject({ status: "ok", objective, final: [final.x, final.y] });
      }
    }
  });

  it("in classic solves", () => {
    expectSingles(FISHERY, "solve", { method: "classic", steps: 100 }, rowsOf(19).toSpliced(2, 0, BLOWS_UP));
  });

  it("under constraints", () => {
    expectSingles(CONSTRAINED, "solve", {}, rowsOf(7).toSpliced(2, 0, INVALID));
  });

  it.each([
    ["clark-fishery", "c"],
    ["eradication-time", "x"],
  ])("in %s", (name, varied) => {
    const model = fixture(`corpus/${name}`);
    const values = [20, 45, 30, 20, 38];
    const batch = runBatch(
      model,
      { task: "solve", names: [varied] },
      values.map((value) => [value]),
    );
    expect(batch.map((row) => row.objective)).toEqual(
      values.map((value) => solve(model, { set: { [varied]: value } }).objective),
    );
  });
});

describe("a batch", () => {
  it("keeps the order of more rows than one call takes", () => {
    const rows = Array.from({ length: 2500 }, (_, i) => [i + 1]);
    const batch = runBatch(scalar("1", 0, 2), { task: "simulate", names: ["x"], steps: 2 }, rows);
    expect(batch.map(({ final }) => Math.round(final[0]))).toEqual(rows.map(([x]) => x + 2));
  });

  it("marks the rows that make no problem, and those that turn negative", () => {
    const model = scalar("-k*delay(x, lag) + u", 1, 3, {
      parameters: { k: 1, lag: 0, top: 1 },
      controls: { u: { min: 0, max: "top" } },
    });
    const rows = [
      [1, 0, 1],
      [1, -1, 1],
      [1, 0, -1],
      [Infinity, 0, 1],
      [1, 1, 1],
    ];
    const batch = runBatch(model, { task: "simulate", names: ["k", "lag", "top"] }, rows);
    expect(batch.map((row) => row.status)).toEqual(["ok", "invalid", "invalid", "invalid", "ok"]);
    expect(batch.map((row) => row.negative)).toEqual([0, 0, 0, 0, 1]);
  });
});

describe("measures", () => {
  const spring = { states: { x: 0, v: 1 }, signed: ["x", "v"], equations: { x: "v", v: "-x" }, time: { end: 5 } };

  it.each([
    ["final(x)", Math.sin(5)],
    ["maximum(x)", 1],
    ["minimum(x + v)", -Math.SQRT2],
    ["maximum(t*t)", 25],
    ["maximum(x, 2.1)", Math.sin(2.1)],
    ["maximum(-abs(x - 0.5))", 0],
    ["maximum(if(t < 1, x, 0))", Math.sin(1)],
    ["integral(x^2)", 2.5 - Math.sin(10) / 4],
    ["integral(abs(x))", 3 + Math.cos(5)],
    ["integral(if(x > 0.5, 1, 0))", (2 * Math.PI) / 3],
    ["integral(if(t > 1.234, v, 0))", Math.sin(5) - Math.sin(1.234)],
    ["integral(delay(x, 0.7))", 1 - Math.cos(4.3)],
    ["mean(v)", Math.sin(5) / 5],
    ["mean(v, 1.77)", (Math.sin(5) - Math.sin(1.77)) / 3.23],
  ])("%s meets its closed form, or says that it has not", (measure, exact) => {
    const [{ status, measures }] = runBatch(spring, { task: "simulate", measures: [measure] });
    if (/abs\(x - |if\(x/.test(measure) && status === "not-converged") return;
    expect(status).toBe("ok");
    expectWithin(measures[0], exact, 5e-6 * Math.max(1, Math.abs(exact)));
  });

  it("follow the optimal control", () => {
    const model = scalar("u", 1, 1, { controls: { u: {} }, objective: minimize("x^2 + u^2") });
    const [{ measures }] = runBatch(model, {
      task: "solve",
      measures: ["integral(x^2 + u^2)", "mean(u)", "minimum(u)"],
    });
    expectRelative(measures[0], Math.tanh(1), 1e-5);
    expectRelative(measures[1], 1 / Math.cosh(1) - 1, 1e-5);
    expectRelative(measures[2], -Math.tanh(1), 1e-4);
  });

  it.each([
    ["unstable-regulator-40", "integral(x^2 + u^2)", 1 + Math.SQRT2],
    ["allee-threshold", "final(x, 1)", 0.3],
    ["allee-threshold", "mean(x, 20.1)", 0.3],
  ])("stay on the unstable optimum of %s: %s", (name, measure, exact) => {
    const [{ status, measures }] = runBatch(fixture(`corpus/${name}`), { task: "solve", measures: [measure] });
    expect(status).toBe("converged");
    expectRelative(measures[0], exact, 1e-4);
  });

  it("leave the rest of the row as it was", () => {
    const plan = { task: "simulate", names: NAMES };
    const measured = runBatch(FISHERY, { ...plan, measures: ["maximum(x)", "mean(x, 1)"] }, rowsOf(9));
    expect(measured.map((row) => ({ ...row, measures: [] }))).toEqual(runBatch(FISHERY, plan, rowsOf(9)));
  });
});
