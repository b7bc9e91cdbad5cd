import { describe, expect, test } from "vitest";
import { bench } from "../../src/bench/bench.js";
import { interleave, rowsLasting } from "../../src/bench/interleave.js";
import { InputError } from "../../src/errors.js";

const QUICK = { seconds: 0.001, steps: 50, threads: 1 };
const growth = { states: { x: 1 }, parameters: { r: 1 }, equations: { x: "r*x" }, time: { end: 2 } };
const steered = {
  states: { x: 1 },
  controls: { u: {} },
  equations: { x: "u" },
  time: { end: 1 },
  objective: { sense: "minimize", running: "x^2 + u^2" },
};

test("trials take turns, and each keeps its own best and median", async () => {
  const order = [];
  const trial = (name, seconds) => () => {
    order.push(name);
    return seconds.shift();
  };
  const timings = await interleave([trial("a", [3, 1, 2]), trial("b", [40, 60, 10])], 3);
  expect(order.join("")).toBe("ababab");
  expect(timings).toEqual([
    { best: 1, median: 2 },
    { best: 10, median: 40 },
  ]);
});

test("a slow first sample does not stop a batch from growing", async () => {
  let calls = 0;
  const rows = await rowsLasting(0.1, 16, async (count) => (calls++ === 0 ? 0.2 : count * 1e-4));
  expect(rows % 16).toBe(0);
  expect(rows).toBeGreaterThanOrEqual(700);
  expect(rows).toBeLessThanOrEqual(1016);
});

describe("bench", () => {
  test("reports the true error of each grid", async () => {
    const { status, grids, throughput } = await bench(growth, { ...QUICK, set: { r: 2, x: 3 } });
    expect(status).toBe("ok");
    expect(throughput.map(({ task }) => task)).toEqual(["simulate"]);
    expect(throughput[0].stepsPerSecond / throughput[0].rowsPerSecond).toBeCloseTo(50, 9);
    expect(grids.filter(({ automatic }) => automatic)).toHaveLength(1);
    for (const { error } of grids) expect(error).toBeGreaterThan(0);
    for (const { steps, error } of grids.slice(0, 3)) {
      // On this equation a step of RK4 multiplies by the Taylor polynomial of degree four.
      const z = 4 / steps;
      const exact = 1 - (1 + z + z ** 2 / 2 + z ** 3 / 6 + z ** 4 / 24) ** steps / Math.exp(4);
      expect(Math.abs(error / exact - 1)).toBeLessThan(1e-3);
    }
  });

  test("compares the integrators, and shows which one auto chose", async () => {
    const fast = { states: { x: 2 }, equations: { x: "2000*(2 + cos(t) - x)" }, time: { end: 2 } };
    const { integrators } = await bench(fast, QUICK);
    expect(integrators.map(({ integrator, used, status }) => [integrator, used, status])).toEqual([
      ["auto", "stiff", "ok"],
      ["adaptive", "adaptive", "ok"],
      ["stiff", "stiff", "ok"],
      ["rk4", "rk4", "ok"],
    ]);
    for (const { error, seconds, rowsPerSecond } of integrators) {
      expect(error).toBeLessThan(1e-6);
      expect(seconds * rowsPerSecond).toBeGreaterThan(0);
    }
  });

  test("sets auto beside classic, and several threads beside one", async () => {
    const { throughput } = await bench(steered, { ...QUICK, threads: 2 });
    expect(throughput.map(({ task, method, threads, status }) => [task, method, threads, status])).toEqual([
      ["simulate", undefined, 1, "ok"],
      ["simulate", undefined, 2, "ok"],
      ["solve", "auto", 1, "converged"],
      ["solve", "auto", 2, "converged"],
      ["solve", "classic", 1, "converged"],
    ]);
    for (const { rowsPerSecond } of throughput) expect(rowsPerSecond).toBeGreaterThan(0);
  }, 60_000);

  test("says why the classic sweep is left out", async () => {
    const { throughput, warnings } = await bench({ ...steered, constraints: { final: ["x = 0"] } }, QUICK);
    expect(throughput.map(({ method }) => method)).toEqual([undefined, "auto"]);
    expect(warnings.join()).toMatch(/classic sweep cannot handle constraints/);
  }, 60_000);

  test("takes a plan with a held control and a measure in its objective", async () => {
    const plan = {
      ...steered,
      controls: { u: { every: 0.5 } },
      objective: { ...steered.objective, terminal: "mean(x)" },
    };
    const { status, compilation } = await bench(plan, QUICK);
    expect([status, compilation.length]).toEqual(["ok", 2]);
  }, 60_000);

  test("gives no rate for a model that blows up", async () => {
    const result = await bench({ ...growth, equations: { x: "r*x^2" } }, QUICK);
    expect(result).toMatchObject({ status: "failed", throughput: [], grids: [] });
    expect(result.warnings[0]).toMatch(/simulate ended as diverged/);
  }, 60_000);

  test.each([{ seconds: 0 }, { threads: 0 }, { steps: 1.5 }, { set: { q: 1 } }, { rounds: 2 }])(
    "refuses %j",
    (options) => expect(bench(growth, options)).rejects.toThrow(InputError),
  );
});
