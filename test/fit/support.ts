import { expect } from "vitest";
import { randomCoordinate } from "../../src/sampling/coordinates.js";
import { normalQuantile } from "../../src/sampling/portable-math.js";

export const evenly = (count, step, first = step) => Array.from({ length: count }, (_, i) => first + i * step);

/** Seeded draws of noise about a mean. */
export function noiseSource(seed) {
  const coordinate = randomCoordinate(seed, 0);
  let index = 0;
  const normal = (mean, spread) => mean + spread * normalQuantile(coordinate(index++));
  return {
    normal,
    lognormal: (median, spread) => median * Math.exp(normal(0, spread)),
    poisson(mean) {
      let [count, probability, rest] = [0, Math.exp(-mean), coordinate(index++)];
      for (; rest > probability; probability *= mean / ++count) rest -= probability;
      return count;
    },
  };
}

export const LOGISTIC = {
  states: { N: 5 },
  parameters: { r: 0.5, K: 100 },
  equations: { N: "r*N*(1 - N/K)" },
  time: { end: 12 },
};

export const logistic = (r, K, start) => (t) => K / (1 + (K / start - 1) * Math.exp(-r * t));

export function expectEstimates(result, wanted, tolerance) {
  expect(result.status, result.message).toBe("converged");
  for (const [name, value] of Object.entries(wanted)) {
    const found = result.estimates[name].value;
    expect(Math.abs(found / value - 1), `${name} is ${found}, not ${value}`).toBeLessThan(tolerance);
  }
}

/** Ordinary least squares for a line, by the textbook's formulas. */
export function regression(x, y) {
  const mean = (values) => values.reduce((a, b) => a + b) / values.length;
  const [mx, my, n] = [mean(x), mean(y), x.length];
  const sxx = n * mean(x.map((value) => (value - mx) ** 2));
  const slope = (n * mean(x.map((value, i) => (value - mx) * (y[i] - my)))) / sxx;
  const intercept = my - slope * mx;
  const squares = n * mean(x.map((value, i) => (y[i] - intercept - slope * value) ** 2));
  const spread = Math.sqrt(squares / (n - 2));
  const errors = { slopeError: spread / Math.sqrt(sxx), interceptError: spread * Math.sqrt(1 / n + mx ** 2 / sxx) };
  return { slope, intercept, squares, ...errors, correlation: -mx / Math.sqrt(sxx / n + mx ** 2) };
}
