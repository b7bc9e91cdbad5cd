import fc from "fast-check";
import { expect, it } from "vitest";
import { simulate } from "../../src/index.js";
import { between } from "../compile/support.js";
import { peak } from "../control/support.js";
import { exactly, modelOf } from "./random-models.js";

const decades = (from, to) => between(from, to).map((power) => 10 ** power);

const PROBLEM = fc.record({
  form: fc.constantFrom(0, 1, 2),
  period: decades(-0.5, 0.7),
  years: between(1.2, 7.8),
  opens: between(0.05, 0.5),
  length: decades(-4, -0.4),
  r: decades(-0.7, 0.7),
  K: decades(-3, 6),
  N0: between(0.01, 1.3),
  Nc: between(0.1, 0.9),
  E: decades(-1.3, 1),
  cull: between(0.05, 3),
  share: between(0.3, 1.6),
  fast: decades(0, 8),
  uptake: decades(0, 8),
  z: between(0.001, 0.9),
  b: decades(-1, 1),
});

/** The exact solution has rounding errors of its own, from the times of the seasons. */
const ROUNDING = 2e-10;

it("finds no ok whose error is far above its estimate", () => {
  const problems = fc.sample(PROBLEM, { seed: 13, numRuns: 90, unbiased: true });
  const faults = problems.flatMap(({ years, ...drawn }, i) => {
    const { period, K } = drawn;
    const p = {
      ...drawn,
      opens: drawn.opens * period,
      length: drawn.length * period,
      N0: drawn.N0 * K,
      Nc: drawn.Nc * K,
    };
    const end = (years + 1e-3) * period;
    const accuracy = [1e-4, 1e-6, 1e-8][i % 3];
    const model = modelOf({ ...p, end });
    const { status, final, states, errorEstimate, message } = simulate(model, { accuracy });
    if (status !== "ok") return { i, message };
    const times = [0.2137, 0.4711, 0.8293].map((share) => share * end);
    const along = simulate(model, { accuracy, times }).states;
    const errors = Object.keys(final).flatMap((name) => {
      const [size, exact] = [peak(states[name]), exactly(p, end)[name]];
      const atEnd = Math.abs(final[name] - exact) / Math.max(exact, 1e-3 * size);
      return [atEnd, ...times.map((t, k) => Math.abs(along[name][k] - exactly(p, t)[name]) / size)];
    });
    const error = Math.max(...errors.map((value) => value || 0));
    const isNegative = ["N", "Y", "C", "S"].some((name) => states[name].some((value) => value < 0));
    return error <= Math.max(10 * errorEstimate, 0.1 * accuracy, ROUNDING) && error <= 2 * accuracy && !isNegative
      ? []
      : { i, error, errorEstimate, isNegative };
  });
  expect(faults).toEqual([]);
});
