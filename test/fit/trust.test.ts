// What a fit says when the data fall short, and whether its intervals can be believed.
import { describe, expect, it } from "vitest";
import { fit } from "../../src/index.js";
import { expectRelative } from "../control/support.js";
import { evenly, expectEstimates, LOGISTIC, logistic, noiseSource } from "./support.js";

const time = evenly(12, 1);
const noisy = (exact, spread, seed = 1) => {
  const noise = noiseSource(seed);
  return time.map((t) => noise.normal(exact(t), spread));
};
const N = noisy(logistic(0.7, 120, 5), 3);

it.each([
  ["normal", 4, 0.95],
  ["lognormal", 0.1, 0.95],
  ["poisson", undefined, 0.95],
  ["normal", 4, 0.6],
])("with %s noise of %s, intervals cover the truth at the rate %d", (noise, spread, level) => {
  const [trials, truth] = [300, { r: 0.7, K: 120, N: 5 }];
  const draw = noiseSource(7)[noise];
  const covered = { r: 0, K: 0, N: 0 };
  for (let trial = 0; trial < trials; trial++) {
    const data = { time, N: time.map((t) => draw(logistic(0.7, 120, 5)(t), spread)) };
    const { estimates } = fit(LOGISTIC, { data, vary: Object.keys(truth), noise, level, starts: 1 });
    for (const [name, { interval }] of Object.entries(estimates)) {
      covered[name] += Number(interval[0] <= truth[name] && truth[name] <= interval[1]);
    }
  }
  // Three standard deviations of a binomial count.
  const allowed = 3 * Math.sqrt(trials * level * (1 - level));
  for (const count of Object.values(covered)) expect(Math.abs(count - trials * level)).toBeLessThan(allowed);
});

describe("says that the data cannot determine", () => {
  const plain = () => fit(LOGISTIC, { data: { time, N }, vary: ["r", "K"] });

  it.each(["a*b", "a/b", "a - b + 1", "a*sqrt(b)"])("two parameters that enter only as %s", (rate) => {
    const model = { ...LOGISTIC, parameters: { a: 0.5, b: 0.9, K: 100 }, equations: { N: `(${rate})*N*(1 - N/K)` } };
    const { status, estimates, sumOfSquares, warnings } = fit(model, { data: { time, N }, vary: ["a", "b", "K"] });
    expect(status).toBe("converged");
    expect(warnings).toEqual([expect.stringMatching(/cannot determine a and b separately/)]);
    for (const name of ["a", "b"])
      expect(estimates[name]).toMatchObject({ standardError: Infinity, determined: false });
    expect(estimates.a.interval[1]).toBe(Infinity);
    // What the data do determine is as if the pair were one parameter.
    const {
      estimates: { K },
      sumOfSquares: least,
    } = plain();
    expectRelative(sumOfSquares, least, 1e-8);
    expectRelative(estimates.K.standardError, K.standardError, 1e-4);
    for (const i of [0, 1]) expectRelative(estimates.K.interval[i], K.interval[i], 1e-4);
  });

  it("a parameter that acts only on what is not observed", () => {
    const model = {
      ...LOGISTIC,
      states: { N: 5, y: 1 },
      parameters: { r: 0.5, K: 100, d: 0.1 },
      equations: { ...LOGISTIC.equations, y: "-d*y" },
    };
    const { estimates, warnings } = fit(model, { data: { time, N }, vary: { r: {}, K: {}, d: { from: 0, to: 2 } } });
    expect(estimates.d).toMatchObject({ standardError: Infinity, interval: [0, 2], determined: false });
    expect(estimates.r.determined).toBe(true);
    expect(warnings).toEqual([expect.stringMatching(/cannot determine d: .*changes no prediction/)]);
  });

  it("a carrying capacity, from growth that has not begun to slow", () => {
    const data = { time, N: noisy(logistic(0.2, 2000, 5), 1, 4) };
    const { estimates, warnings } = fit(LOGISTIC, { data, vary: ["r", "K"] });
    expect(estimates.K.determined).toBe(false);
    expect(estimates.K.interval[0]).toBeGreaterThan(60);
    expect(estimates.K.interval[1]).toBe(Infinity);
    expect(warnings.join()).toMatch(/cannot determine K/);
  });

  it("which of two rates is which, where they can trade places", () => {
    const model = {
      states: { gut: 1, blood: 0 },
      parameters: { a: 1, b: 0.3 },
      equations: { gut: "-a*gut", blood: "gut - b*blood" },
      time: { end: 12 },
    };
    const blood = noisy((t) => Math.exp(-0.2 * t) - Math.exp(-1.2 * t), 0.005);
    const result = fit(model, { data: { time, blood }, vary: ["a", "b"] });
    expectEstimates(result, { a: 1.2, b: 0.2 }, 0.05);
    expect(result.warnings.join()).toMatch(/different values fit about as well: a = 0\.[12]/);
  });
});

it("an estimate on its bound says so, and the others are the best with it there", () => {
  const result = fit(LOGISTIC, { data: { time, N }, vary: { r: {}, K: { from: 50, to: 110 } } });
  const held = fit(LOGISTIC, { data: { time, N }, vary: ["r"], set: { K: 110 } });
  expect(result.estimates.K).toMatchObject({ value: 110, atBound: "upper", determined: false });
  expect(result.estimates.K.interval[1]).toBe(110);
  expectEstimates(result, { r: held.estimates.r.value }, 1e-6);
  expect(result.warnings).toEqual([expect.stringMatching(/K sits on its upper bound, 110/)]);
});

it("finds an optimum on a corner, where a switch falls on an observation", () => {
  const model = {
    states: { x: 0 },
    parameters: { b: 2, end: 4.4 },
    equations: { x: "if(t < end, b, 0)" },
    time: { end: 12 },
  };
  // The observation at 6 is high, so the line is best ended exactly there.
  const x = time.map((t) => Math.min(t, 6) + (t === 6 ? 1 : 0));
  const slope = (91 + 6 + 6 * 36) / (91 + 6 * 36);
  expectEstimates(fit(model, { data: { time, x }, vary: ["b", "end"] }), { b: slope, end: 6 }, 1e-3);
});

it("finds an optimum against a jump, and says that it lies there", () => {
  const model = {
    states: { x: 0 },
    parameters: { b: 0.9 },
    equations: { x: "b" },
    events: [{ when: "x > 12", set: { x: 0 } }],
    time: { end: 12 },
  };
  // The data ask for a slope of 1.05, but above 1 the last of them would come after the reset.
  const result = fit(model, { data: { time, x: time.map((t) => 1.05 * t) }, vary: ["b"] });
  expectEstimates(result, { b: 1 }, 1e-4);
  expect(result.warnings.join()).toMatch(/lies at an edge/);
});

it("warns of residuals that come in runs", () => {
  const times = evenly(48, 0.25);
  const data = { time: times, N: times.map((t) => logistic(0.7, 120, 5)(t) + 6 * Math.sin(1.5 * t)) };
  expect(fit(LOGISTIC, { data, vary: ["r", "K"] }).warnings).toEqual([expect.stringMatching(/N come in runs/)]);
});

it("warns of counts that scatter too widely, and of columns on different scales", () => {
  const counts = noisy(logistic(0.7, 12_000, 500), 300).map(Math.round);
  const large = { ...LOGISTIC, states: { N: 500 }, parameters: { r: 0.5, K: 1e4 } };
  expect(fit(large, { data: { time, N: counts }, vary: ["r", "K"], noise: "poisson" }).warnings.join()).toMatch(
    /too narrow/,
  );
  const data = { time, N, share: N.map((n) => n / 100) };
  expect(fit(LOGISTIC, { data, vary: ["r", "K"], observe: { share: "N/100" } }).warnings.join()).toMatch(
    /N are 100 times/,
  );
});

describe("gives no estimate, and the reason,", () => {
  const fails = (model, options, message) => {
    const result = fit(model, options);
    expect(result).toMatchObject({
      status: "not-converged",
      sumOfSquares: NaN,
      message: expect.stringMatching(message),
    });
    for (const estimate of Object.values(result.estimates)) expect(estimate.value).toBeNaN();
  };

  it("if the model blows up whatever the values", () => {
    const model = { states: { N: 5 }, parameters: { r: 1 }, equations: { N: "(1 + r^2)*N^2" }, time: { end: 12 } };
    fails(model, { data: { time, N }, vary: ["r"] }, /No first guess/);
  });

  it("if an observation is impossible whatever the values", () => {
    const model = { states: { N: 0 }, parameters: { r: 1 }, equations: { N: "r" }, time: { end: 12 } };
    fails(
      model,
      { data: { time: [0, 1, 2], N: [2, 3, 5] }, vary: ["r"], noise: "poisson" },
      /predicts 0 for N at time 0/,
    );
  });
});
