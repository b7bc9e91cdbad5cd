import { describe, expect, test } from "vitest";
import { defineModel, InputError, sensitivity } from "../../src/index.js";
import { partialRankCorrelations } from "../../src/sensitivity/prcc.js";
import { fragile, logistic, regulator } from "../sweep/support.js";

/** A model whose final state is `formula`. */
const modelOf = (formula, parameters = { a: 1, b: 1, c: 1 }) =>
  defineModel({ states: { x: 0 }, parameters, equations: { x: formula }, time: { end: 1 }, signed: ["x"] });
const of = "final(x)";
const unit = { from: 0, to: 1 };

// The expected values are SciPy's: ranks, residuals of least squares on the other inputs, pearsonr, and t.sf.
describe("PRCC", () => {
  function expectIndices(found, expected) {
    expect(found).toHaveLength(expected.length);
    for (const [i, [prcc, pValue]] of expected.entries()) {
      expect(found[i].prcc).toBeCloseTo(prcc, 12);
      expect(found[i].pValue / pValue).toBeCloseTo(1, 9);
    }
  }

  test("of a model, on a Latin hypercube", async () => {
    const vary = {
      a: { from: 0, to: 3 },
      b: { from: 0.5, to: 2, scale: "log" },
      c: { distribution: "normal", mean: 0, sd: 0.4 },
    };
    const result = await sensitivity(modelOf("a*b + 0.3*sin(5*c) - a^2/4"), { of, vary, samples: 200, seed: 7 });
    expect(result).toMatchObject({ analysis: "prcc", status: "ok", rows: 200, failed: 0, warnings: [] });
    expectIndices(Object.values(result.indices), [
      [0.4638299001895706, 5.901560619873992e-12],
      [0.838483713171101, 1.4226580375485632e-53],
      [0.3424648474234267, 7.870493265383495e-7],
    ]);
  });

  test.each([
    [
      31,
      [
        [0.914469014007204, 4.069119548540764e-12],
        [-0.9266437300612171, 5.509516536315821e-13],
        [0.2728449710248221, 0.15213806689459797],
      ],
    ],
    [
      40,
      [
        [0.9270357380338595, 6.543721910810363e-17],
        [-0.9172981947701827, 5.751979736511656e-16],
        [0.28648899594145016, 0.08119344895960881],
      ],
    ],
  ])("of %i samples with ties", (length, expected) => {
    const series = (valueAt) => Float64Array.from({ length }, (_, i) => valueAt(i));
    const inputs = [(i) => (i * 7) % 11, (i) => (i * i * 5 + 3) % 37, (i) => (i * 13) % 41].map(series);
    expectIndices(
      partialRankCorrelations(
        inputs,
        series((i) => inputs[0][i] ** 2 - 2 * inputs[1][i] + ((i * 3) % 17)),
      ),
      expected,
    );
  });

  test("an output that is monotonic in one name gives 1 for it and 0 for the rest", async () => {
    const { indices } = await sensitivity(modelOf("-a^3"), { of, vary: { a: unit, b: unit } });
    expect(indices).toEqual({ a: { prcc: expect.closeTo(-1, 12), pValue: 0 }, b: { prcc: 0, pValue: 1 } });
  });
});

describe("Sobol", () => {
  const ishigami = modelOf("sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)");
  const range = { from: -Math.PI, to: Math.PI };
  const options = { analysis: "sobol", of, vary: { a: range, b: range, c: range }, steps: 4 };
  const [alone, second, joint] = [(1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2, 49 / 8, (0.08 * Math.PI ** 8) / 225];
  const variance = alone + second + joint;
  const exact = { a: [alone, alone + joint], b: [second, second], c: [0, joint] };

  test.each([
    [4096, 0.015],
    [65_536, 0.002],
  ])("%i samples match the Ishigami function's closed form to %f", async (samples, tolerance) => {
    const { indices, rows } = await sensitivity(ishigami, { ...options, samples });
    expect(rows).toBe(5 * samples);
    for (const [name, parts] of Object.entries(exact)) {
      for (const [i, kind] of ["first", "total"].entries()) {
        const [low, high] = indices[name][`${kind}Interval`];
        expect(Math.abs(indices[name][kind] - parts[i] / variance)).toBeLessThan(tolerance);
        expect(low < parts[i] / variance && parts[i] / variance < high).toBe(true);
        expect(high - low).toBeLessThan(6 / Math.sqrt(samples));
      }
    }
  });

  test("a large offset does no harm, and threads change nothing", async () => {
    const run = (threads) =>
      sensitivity(modelOf("1e6 + a + 2*b"), { analysis: "sobol", of, vary: { a: unit, b: unit }, steps: 4, threads });
    const result = await run(1);
    expect(result.indices).toMatchObject({
      a: { first: expect.closeTo(0.2, 2) },
      b: { total: expect.closeTo(0.8, 2) },
    });
    expect(await run(2)).toEqual(result);
  });
});

describe("local", () => {
  test("elasticities of logistic growth match the closed form", async () => {
    const { indices, status } = await sensitivity(logistic, {
      analysis: "local",
      of,
      vary: ["r", "K", "x", "time.end"],
      set: { K: 20 },
    });
    const decay = Math.exp(-2.5);
    const rest = 1 + 19 * decay;
    const exact = {
      r: (2.5 * 19 * decay) / rest,
      K: 1 - (20 * decay) / rest,
      x: (20 * decay) / rest,
      "time.end": (2.5 * 19 * decay) / rest,
    };
    expect(status).toBe("ok");
    for (const [name, value] of Object.entries(exact)) expect(indices[name].elasticity, name).toBeCloseTo(value, 4);
    expect(indices.K).toMatchObject({ at: 20, derivative: expect.closeTo(exact.K / rest, 4) });
  });

  test("of the optimal objective, by every parameter unless told", async () => {
    const { indices, task } = await sensitivity(regulator, { analysis: "local" });
    expect([task, ...Object.keys(indices)]).toEqual(["solve", "q"]);
    expect(indices.q.elasticity).toBeCloseTo(0.5 + 1 / Math.sinh(2), 4);
  });

  test("a parameter defined by another follows it, and signs and zeros come out right", async () => {
    const { indices } = await sensitivity(modelOf("a*b + 3*c", { a: -2, b: "a^2", c: 0 }), { analysis: "local", of });
    expect(indices).toMatchObject({
      a: { elasticity: expect.closeTo(3, 8), derivative: expect.closeTo(12, 8) },
      b: { elasticity: expect.closeTo(1, 8), at: 4 },
      c: { elasticity: 0, derivative: expect.closeTo(3, 8) },
    });
  });

  test("a rapid oscillation is resolved, and a kink is reported", async () => {
    const { indices, warnings } = await sensitivity(modelOf("2 + sin(300*a) + abs(b - 1)", { a: 1, b: 1 }), {
      analysis: "local",
      of,
    });
    expect(indices.a.derivative).toBeCloseTo(300 * Math.cos(300), 4);
    expect(warnings).toEqual([expect.stringContaining("elasticity by b is doubtful")]);
  });
});

describe("failures", () => {
  test.each(["prcc", "sobol"])("%s counts failed rows and says that they were left out", async (analysis) => {
    const vary = { "time.end": { from: -0.25, to: 0.75 }, a: unit };
    const result = await sensitivity(fragile, { analysis, of, vary, samples: 200, steps: 40 });
    expect(result).toMatchObject({ status: "partial", failed: result.counts.invalid });
    expect(result.failed / result.rows).toBeCloseTo(0.25, 1);
    expect(result.warnings.join()).toContain("left out");
    expect(Object.values(result.indices).flatMap(Object.values).flat().every(Number.isFinite)).toBe(true);
  });

  test.each([
    ["prcc", { vary: { a: { from: 3, to: 4 } } }, "Only 0 of"],
    ["sobol", { vary: { a: { from: 3, to: 4 } } }, "Only 0 of"],
    ["prcc", { vary: { b: unit } }, "nothing that is varied affects it"],
    ["sobol", { vary: { b: unit } }, "nothing that is varied affects it"],
    ["local", { vary: ["a"], set: { a: 3 } }, "own values failed"],
  ])("%s gives no indices for %j", async (analysis, options, message) => {
    const result = await sensitivity(fragile, { analysis, of, steps: 50, ...options });
    expect(result).toMatchObject({ status: "failed", message: expect.stringContaining(message) });
    expect(Object.values(Object.values(result.indices)[0])[0]).toBeNaN();
  });

  test.each([
    [logistic, { vary: { r: unit } }, "no objective"],
    [logistic, { of: "x", vary: { r: unit } }, "expected a measure"],
    [logistic, { of }, "needs a range or distribution"],
    [logistic, { of, vary: { r: [1, 2] } }, "draws its own values"],
    [logistic, { of, vary: { r: { from: 1, to: 1 } } }, "no width"],
    [logistic, { of, vary: { r: unit }, samples: 3 }, "at least 4"],
    [logistic, { of, vary: { r: unit }, samples: 1e8 }, "100,000,000 rows"],
    [logistic, { of, vary: { r: unit }, analysis: "sobl" }, 'Did you mean "sobol"?'],
    [logistic, { of, vary: { r: unit }, task: "equilibria" }, "solve or simulate"],
    [regulator, { analysis: "local", vary: ["u"] }, "solve chooses it"],
  ])("refuses bad input (%#)", async (model, options, message) => {
    const result = sensitivity(model, options);
    await expect(result).rejects.toThrow(InputError);
    await expect(result).rejects.toThrow(message);
  });
});
