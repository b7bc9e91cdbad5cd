import { describe, expect, test } from "vitest";
import { defineModel, InputError, models, simulate, solve, sweep, sweepChunks } from "../../src/index.js";
import { fragile, logistic, logisticAt, regulator } from "./support.js";

const many = { r: { from: 0.1, to: 1, count: 50 }, K: { from: 5, to: 20, count: 40 } };

describe("tasks", () => {
  test("a measure that starts after the end is refused, unless some rows could reach it", async () => {
    const measure = { late: "mean(x, K)" };
    await expect(sweep(logistic, { vary: { r: [1, 2] }, measure })).rejects.toThrow("t = 10, but the run ends at 5");
    for (const vary of [{ "time.end": [5, 20] }, { K: [10, 2] }]) {
      const { columns } = await sweep(logistic, { vary, measure });
      expect(Array.from(columns.late, Number.isFinite)).toEqual([false, true]);
    }
  });

  test("simulated rows and their measures match the closed form", async () => {
    const measure = { low: "minimum(x)", lateLow: "minimum(x, 2)", total: "integral(x)", average: "mean(x)" };
    const { columns, ...summary } = await sweep(logistic, { vary: { r: [0.3, 0.9], K: [10, 20] }, measure });
    expect(summary).toMatchObject({ task: "simulate", rows: 4, counts: { ok: 4 }, warnings: [] });
    expect(Object.keys(columns)).toEqual([
      ...["index", "r", "K", "status", "objective", "iterations", "final.x"],
      ...[...Object.keys(measure), "errorEstimate", "negative"],
    ]);
    for (const row of columns.index) {
      const [r, K] = [columns.r[row], columns.K[row]];
      const total = (K / r) * Math.log((K - 1 + Math.exp(5 * r)) / K);
      const expected = {
        "final.x": logisticAt(5, r, K),
        low: 1,
        lateLow: logisticAt(2, r, K),
        total,
        average: total / 5,
      };
      for (const [name, value] of Object.entries(expected)) {
        expect(Math.abs(columns[name][row] / value - 1), name).toBeLessThan(1e-5);
      }
    }
  });

  test("solved rows match the closed form, with initial states and the horizon varied", async () => {
    const { columns, counts } = await sweep(regulator, { vary: { q: [0.5, 4], x: [1, 3], "time.end": [1, 2] } });
    expect(counts).toEqual({ converged: 8 });
    for (const row of columns.index) {
      const rate = Math.sqrt(columns.q[row]);
      const cost = columns.x[row] ** 2 * rate * Math.tanh(rate * columns["time.end"][row]);
      expect(Math.abs(columns.objective[row] / cost - 1)).toBeLessThan(1e-5);
    }
  });

  test("a row equals the single solve bit for bit, on another thread too", async () => {
    const { model } = models("sundarbans");
    const vary = { m: { from: 0, to: 0.5, count: 9 }, e: { from: 0.3, to: 0.44, count: 9 } };
    const { columns } = await sweep(model, { vary, threads: 2 });
    for (const row of [0, 31, 32, 80]) {
      const { status, objective, iterations, final } = solve(model, { set: { m: columns.m[row], e: columns.e[row] } });
      const found = ["status", "objective", "iterations", "final.x1"].map((name) => columns[name][row]);
      expect(found).toEqual([status, objective, iterations, final.x1]);
    }
  });

  test("equilibria give the counts and the fullest stable state", async () => {
    const model = defineModel({
      states: { N: 1, P: 1 },
      parameters: { K: 2 },
      equations: { N: "N*(1 - N/K) - N*P/(1 + N)", P: "P*(N/(1 + N) - 0.5)" },
      time: { end: 1 },
    });
    // The predator invades above K = 1, at N = 1 and P = 2 (1 - 1/K), and cycles begin at K = 3.
    const { columns } = await sweep(model, { task: "equilibria", vary: { K: [0.5, 2, 4] } });
    expect([...columns.found]).toEqual([2, 3, 3]);
    expect([...columns.stable]).toEqual([1, 1, 0]);
    expect([...columns["state.N"]]).toEqual([expect.closeTo(0.5, 9), expect.closeTo(1, 9), Number.NaN]);
    expect([...columns["state.P"]]).toEqual([0, expect.closeTo(1, 9), Number.NaN]);
  });

  test.each(["simulate", "equilibria"])("impossible values mark their own row of %s", async (task) => {
    const { columns } = await sweep(logistic, { task, vary: { "time.end": [1, -1, 2] } });
    expect(columns.status).toEqual(["ok", "invalid", "ok"]);
  });

  test("a row that blows up leaves the others untouched, and the summary tells", async () => {
    const { columns, counts, warnings } = await sweep(fragile, { vary: { a: [0.5, 3], b: [0, 2] }, steps: 200 });
    expect(counts).toEqual({ ok: 2, diverged: 2 });
    expect(columns["final.x"][0]).toBe(simulate(fragile, { steps: 200 }).final.x);
    expect([...columns.negative.slice(0, 2)]).toEqual([0, 1]);
    expect(warnings).toEqual([
      expect.stringContaining("2 of 4 rows ended as diverged"),
      expect.stringContaining("negative"),
    ]);
  });

  test("rows that given steps leave too coarse are counted in a warning", async () => {
    const { counts, warnings } = await sweep(logistic, { vary: { r: [0.01, 2] }, steps: 10 });
    expect(counts).toEqual({ ok: 2 });
    expect(warnings).toEqual([expect.stringContaining("1 of 2 rows missed the accuracy")]);
  });

  test("trajectories are kept only on request", async () => {
    const vary = { r: { from: 0.1, to: 1, count: 70 } };
    expect(await sweep(logistic, { vary })).not.toHaveProperty("trajectories");
    const { trajectories } = await sweep(logistic, { vary, keepTrajectories: true, threads: 2 });
    expect(trajectories).toHaveLength(70);
    expect(trajectories[69].states.x).toEqual(simulate(logistic, { set: { r: 1 } }).states.x);
  });
});

describe("names", () => {
  test("a varied name gives way to a fixed column, and odd names are ordinary", async () => {
    const parameters = JSON.parse('{ "status": 1, "__proto__": 1, "constructor": 1 }');
    const model = defineModel({
      states: { x: 0 },
      parameters,
      equations: { x: "status*__proto__*constructor" },
      time: { end: 1 },
    });
    const vary = JSON.parse('{ "status": [2], "__proto__": [3], "constructor": [5] }');
    const { columns } = await sweep(model, { vary, threads: 2 });
    expect(Object.keys(columns).slice(0, 5)).toEqual(["index", "vary.status", "__proto__", "constructor", "status"]);
    expect(columns["final.x"][0]).toBeCloseTo(30, 10);
  });

  test("a table's labels follow its rows", async () => {
    const { columns } = await sweep(logistic, {
      table: [
        { label: "wet", r: 1 },
        { label: "dry", r: 2 },
      ],
      vary: { K: [5, 6] },
    });
    expect(columns.label).toEqual(["wet", "wet", "dry", "dry"]);
  });

  test.each([
    [{ vray: {} }, 'Did you mean "vary"?'],
    [{ set: { r: 1 } }, "both set and varied"],
    [{ set: { "time.end": -1 } }, "must come after the start"],
    [{ measure: { r: "final(x)" } }, "already a column named r"],
    [{ measure: { status: "final(x)" } }, "already a column named status"],
    [{ measure: { low: "x" } }, "expected a measure"],
    [{ task: "solve" }, /control|objective/],
    [{ task: "equilibria", steps: 10 }, "no use for it"],
    [{ tolerance: 1e-3 }, "no use for it"],
    [{ steps: -1 }, "steps"],
    [{ threads: 0 }, "threads"],
    [{ shard: "2/2" }, "I from 0 to N - 1"],
    [{ vary: { r: { from: 0, to: 1, count: 1e8 } } }, "100,000,000 rows of 8 columns"],
    [{ vary: { r: { from: 0, to: 1, count: 1e5 } }, keepTrajectories: true }, "100,000 trajectories"],
  ])("refuses %j", async (options, message) => {
    const result = sweep(logistic, { vary: { r: [1] }, ...options });
    await expect(result).rejects.toThrow(InputError);
    await expect(result).rejects.toThrow(message);
  });
});

describe("streaming", () => {
  test("threads, chunks and shards all give the same rows", async () => {
    const whole = await sweep(logistic, { vary: many, threads: 1 });
    expect(await sweep(logistic, { vary: many, threads: 3 })).toEqual(whole);
    const finals = [];
    for (const shard of ["0/3", "1/3", "2/3"]) {
      for await (const { columns } of sweepChunks(logistic, { vary: many, shard })) finals.push(...columns["final.x"]);
    }
    expect(finals).toEqual([...whole.columns["final.x"]]);
  });

  test("progress rises to the total, with a rate and the time left", async () => {
    const reports = [];
    await sweep(logistic, { vary: many, threads: 2, onProgress: (progress) => reports.push(progress) });
    expect(reports.length).toBeGreaterThan(1);
    expect(reports.every(({ done }, i) => done > (reports[i - 1]?.done ?? 0))).toBe(true);
    expect(reports[0].secondsLeft).toBeCloseTo((2000 - reports[0].done) / reports[0].rowsPerSecond, 9);
    expect(reports.at(-1)).toMatchObject({ done: 2000, total: 2000, secondsLeft: 0, threads: 2 });
  });

  const endless = { r: { from: 0.1, to: 1, count: 1e9 } };
  test.each([1, 2])("a signal stops a billion rows on %i threads", async (threads) => {
    const controller = new AbortController();
    const consume = async () => {
      for await (const _ of sweepChunks(logistic, { vary: endless, threads, signal: controller.signal })) {
        setTimeout(() => controller.abort());
      }
    };
    await expect(consume()).rejects.toMatchObject({ name: "AbortError" });
  });

  test("a signal that has already aborted stops everything", async () => {
    await expect(sweep(logistic, { vary: many, signal: AbortSignal.abort("why") })).rejects.toBe("why");
  });
});

test("rows in which a population underflows and would recover are counted in a warning", async () => {
  // x = exp(-k t (2 - t)) dips to exp(-k) and returns to 1.
  const trough = { states: { x: 1 }, parameters: { k: 1 }, equations: { x: "2*k*(t - 1)*x" }, time: { end: 2 } };
  const { columns, warnings } = await sweep(trough, { vary: { k: [10, 1000, 2000] } });
  expect(columns["final.x"][0]).toBeCloseTo(1, 5);
  expect(warnings).toContainEqual(expect.stringMatching(/^2 of 3 rows had a population underflow/));
});
