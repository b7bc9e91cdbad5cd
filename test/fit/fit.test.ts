import { describe, expect, it } from "vitest";
import { studentLimit } from "../../src/fit/student.js";
import { fit, InputError, parseModel } from "../../src/index.js";
import { expectRelative } from "../control/support.js";
import { evenly, expectEstimates, LOGISTIC, logistic, noiseSource, regression } from "./support.js";

const LINE = { states: { x: 1 }, parameters: { b: 1 }, equations: { x: "b" }, signed: ["x"], time: { end: 10 } };
const GROWTH = { states: { x: 1 }, parameters: { r: 0.1 }, equations: { x: "r*x" }, time: { end: 10 } };
/** Student's two-sided 95% limit for 6 degrees of freedom, from SciPy. */
const T6 = 2.4469118511449786;
const TIME = [0, 0.7, 2, 2, 3.1, 6, 9.5, 10];

it.each([
  [0.95, 1, 12.706204736174694],
  [0.95, 2, 4.302652729749462],
  [0.95, 5, 2.5705818356363146],
  [0.95, 1000, 1.9623390808264083],
  [0.5, 3, 0.7648923284043444],
])("Student's limit at %d with %d degrees is SciPy's", (level, degrees, limit) => {
  expectRelative(studentLimit(level, degrees), limit, 1e-9);
});

describe("where the statistics have closed forms", () => {
  it("a line is linear regression, although both estimates must change sign", () => {
    const noise = noiseSource(1);
    const x = TIME.map((t) => noise.normal(-3 - 0.4 * t, 0.5));
    const exact = regression(TIME, x);
    const result = fit(LINE, { data: { time: TIME, x }, vary: ["x", "b"] });
    expectEstimates(result, { x: exact.intercept, b: exact.slope }, 1e-6);
    expectRelative(result.estimates.x.standardError, exact.interceptError, 1e-6);
    expectRelative(result.estimates.b.standardError, exact.slopeError, 1e-6);
    expectRelative(result.correlations.x.b, exact.correlation, 1e-6);
    expectRelative(result.sumOfSquares, exact.squares, 1e-9);
    for (const [i, sign] of [-1, 1].entries()) {
      expectRelative(result.estimates.b.interval[i], exact.slope + sign * T6 * exact.slopeError, 1e-4);
    }
    expect(result.warnings.join()).toMatch(/b has the opposite sign/);
  });

  it("lognormal growth is regression on logarithms, with a lopsided interval", () => {
    const noise = noiseSource(2);
    const x = TIME.map((t) => noise.lognormal(20 * Math.exp(0.8 * t), 0.4));
    const exact = regression(TIME, x.map(Math.log));
    const result = fit(GROWTH, { data: { time: TIME, x }, vary: ["x", "r"], noise: "lognormal" });
    expectEstimates(result, { x: Math.exp(exact.intercept), r: exact.slope }, 1e-6);
    expectRelative(result.sumOfSquares, exact.squares, 1e-8);
    for (const [i, sign] of [-1, 1].entries()) {
      expectRelative(
        result.estimates.x.interval[i],
        Math.exp(exact.intercept + sign * T6 * exact.interceptError),
        2e-4,
      );
    }
    const variance = exact.squares / TIME.length;
    const density = (value, t) =>
      Math.exp(-((Math.log(value) - exact.intercept - exact.slope * t) ** 2) / (2 * variance)) /
      (value * Math.sqrt(2 * Math.PI * variance));
    expectRelative(
      Math.exp(result.logLikelihood),
      x.reduce((all, value, i) => all * density(value, TIME[i]), 1),
      1e-7,
    );
  });

  it("steady counts give their mean, zeros included", () => {
    const x = [0, 3, 1, 0, 2, 4, 1, 1];
    const { estimates, logLikelihood } = fit(GROWTH, {
      data: { time: TIME, x },
      vary: ["x"],
      set: { r: 0 },
      noise: "poisson",
    });
    expectRelative(estimates.x.value, 1.5, 1e-5);
    expectRelative(estimates.x.standardError, Math.sqrt(1.5 / 8), 1e-5);
    expectRelative(logLikelihood, 12 * Math.log(1.5) - 12 - Math.log(6 * 2 * 24), 1e-9);
    // Twice the fall in log-likelihood is the 95% point of chi-squared.
    for (const end of estimates.x.interval)
      expectRelative(2 * (12 * Math.log(1.5 / end) + 8 * end - 12), 3.841459, 1e-3);
  });
});

describe("recovers the values behind exact data", () => {
  const time = evenly(24, 0.5);
  const recovers = (model, column, exact, truth, more = {}) => {
    const result = fit(model, { data: { time, [column]: time.map(exact) }, vary: Object.keys(truth), ...more });
    expectEstimates(result, truth, 1e-6);
    return result;
  };

  it.each([1e-9, 1, 1e12])("in units of %d", (unit) => {
    const model = { ...LOGISTIC, states: { N: 5 * unit }, parameters: { r: 0.5, K: 100 * unit } };
    const { warnings } = recovers(model, "N", logistic(0.9, 340 * unit, 2 * unit), {
      r: 0.9,
      K: 340 * unit,
      N: 2 * unit,
    });
    expect(warnings).toEqual([]);
  });

  it.each([{ integrator: "stiff" }, { integrator: "adaptive" }, { accuracy: 1e-8 }])("with %j", (options) => {
    recovers(LOGISTIC, "N", logistic(0.9, 340, 5), { r: 0.9, K: 340 }, options);
  });

  it("from a first guess of zero", () => {
    recovers(LINE, "x", (t) => 1 + 2e-7 * 1e6 * t, { b: 2e-7 }, { set: { b: 0 }, observe: { x: "1 + 1e6*(x - 1)" } });
  });

  it("with a lag among them", () => {
    const model = {
      states: { x: 1 },
      parameters: { a: 0.1, lag: 2 },
      equations: { x: "a*delay(x, lag)" },
      time: { end: 12 },
    };
    // By the method of steps.
    const exact = (t) => {
      let [sum, factorial] = [1, 1];
      for (let k = 1; t - (k - 1) * 3.3 > 0; factorial *= ++k) sum += (0.4 * (t - (k - 1) * 3.3)) ** k / factorial;
      return sum;
    };
    recovers(model, "x", exact, { a: 0.4, lag: 3.3 });
  });

  it("across events, on which observations fall", () => {
    const model = {
      ...GROWTH,
      parameters: { r: 0.1, h: 0.2 },
      events: [{ at: { from: 3, every: 3 }, set: { x: "(1 - h)*x" } }],
    };
    recovers(model, "x", (t) => Math.exp(0.3 * t) * 0.45 ** Math.floor(t / 3), { r: 0.3, h: 0.55 });
  });

  it("with events that the state triggers, from a guess that is out of phase", () => {
    const model = { ...GROWTH, parameters: { r: 0.5, left: 0.5 }, events: [{ when: "x > 5", set: { x: "left*x" } }] };
    const [first, period] = [Math.log(5) / 0.7, -Math.log(0.3) / 0.7];
    const exact = (t) => Math.exp(0.7 * t) * 0.3 ** (t < first ? 0 : Math.floor((t - first) / period) + 1);
    recovers(model, "x", exact, { r: 0.7, left: 0.3 });
  });

  it("with the date of a change among them, on a calendar", () => {
    const model = {
      states: { x: 1 },
      parameters: { r: 0.2, date: 1995 },
      equations: { x: "if(t < date, r, -r)*x" },
      time: { start: 1990, end: 2002 },
    };
    const data = { time: time.map((t) => 1990 + t), x: time.map((t) => Math.exp(0.3 * (7.2 - Math.abs(t - 7.2)))) };
    expectEstimates(fit(model, { data, vary: ["r", "date"] }), { r: 0.3, date: 1997.2 }, 1e-7);
  });

  it("in a model with a plan to optimise, whose objective is not finite when idle", () => {
    const model = {
      ...GROWTH,
      controls: { u: { min: 0, max: 1, every: 2 }, date: { min: 1, max: 9, idle: 4, constant: true } },
      equations: { x: "(if(t < date, r, 0) - u)*x" },
      events: [{ at: 20, set: { x: 0 }, payoff: "log(u)" }],
      time: { end: 30 },
      objective: { sense: "maximize", running: "log(u)", terminal: "minimum(x)" },
    };
    recovers(model, "x", (t) => Math.exp(0.3 * Math.min(t, 5.2)), { r: 0.3, date: 5.2 });
  });

  it("in a stiff model", () => {
    const model = {
      states: { water: 10, fish: 0 },
      parameters: { decay: 0.5, uptake: 1e6 },
      equations: { water: "-decay*water", fish: "uptake*water - 1e6*fish" },
      time: { end: 12 },
    };
    recovers(model, "fish", (t) => (3e7 * Math.exp(-0.2 * t)) / (1e6 - 0.2), { decay: 0.2, uptake: 3e6 });
  });

  it("from a definition, and from the incidence between observations", () => {
    const curve = logistic(0.9, 340, 5);
    const model = { ...LOGISTIC, definitions: { births: "r*N" } };
    recovers(model, "births", (t) => 0.9 * curve(t), { r: 0.9, K: 340 });
    const observe = { "new cases": "N - delay(N, 0.5)" };
    recovers(LOGISTIC, "new cases", (t) => curve(t) - curve(t - 0.5), { r: 0.9, K: 340 }, { observe });
  });

  it("for each element of an indexed name", () => {
    const model = parseModel(
      'indices: { i: 2 }\nstates: { "x[i]": 1 }\nparameters: { "r[i]": 0.1 }\nequations: { "x[i]": "r[i]*x[i]" }\ntime: { end: 12 }',
    );
    const data = { time, x_1: time.map((t) => Math.exp(0.2 * t)), x_2: time.map((t) => Math.exp(0.3 * t)) };
    expectEstimates(fit(model, { data, vary: ["r"], set: { r: 0.5 } }), { r_1: 0.2, r_2: 0.3 }, 1e-6);
  });

  it("of a cycle whose guessed period traps a single start", () => {
    const model = {
      states: { x: 1, v: 0 },
      parameters: { w: 1 },
      equations: { x: "v", v: "-w^2*x" },
      signed: ["x", "v"],
      time: { end: 12 },
    };
    const exact = (t) => Math.cos(2.3 * t);
    expect(fit(model, { data: { time, x: time.map(exact) }, vary: ["w"], starts: 1 }).sumOfSquares).toBeGreaterThan(1);
    recovers(model, "x", exact, { w: 2.3 }, { vary: { w: { from: 0, to: 5 } } });
  });
});

it("gaps, replicates, order and the form of the data change nothing", () => {
  const noise = noiseSource(3);
  const N = TIME.map((t) => noise.normal(logistic(0.9, 80, 5)(t), 2));
  const plain = fit(LOGISTIC, { data: { time: TIME, N }, vary: ["r", "K"] });
  const rows = [
    { time: 4, N: null },
    ...TIME.map((time, i) => ({ time, N: N[i] })).reverse(),
    { time: 5 },
    { time: 7, N: NaN },
  ];
  const wide = {
    t: new Float64Array(TIME),
    a: N.map((n, i) => (i % 2 ? n : null)),
    b: N.map((n, i) => (i % 2 ? null : n)),
  };
  for (const more of [{ data: rows }, { data: wide, observe: { a: "N", b: "N" } }]) {
    const result = fit(LOGISTIC, { vary: ["r", "K"], ...more });
    expect(result.observations).toBe(8);
    expectEstimates(result, { r: plain.estimates.r.value, K: plain.estimates.K.value }, 1e-7);
  }
  const { observed, fitted, residuals, curve } = plain.series.N;
  const exact = logistic(plain.estimates.r.value, plain.estimates.K.value, 5);
  for (const [i, t] of TIME.entries()) expectRelative(fitted[i], exact(t), 1e-8);
  for (const [i, t] of curve.time.entries()) expectRelative(curve.values[i], exact(t), 1e-6);
  expect([...residuals]).toEqual([...observed].map((value, i) => value - fitted[i]));
});

it.each([
  [{ vary: [] }, /names to estimate/],
  [{ vary: ["k"] }, /Did you mean "K"/],
  [{ vary: ["r", "r"] }, /twice/],
  [{ vary: { r: { from: 2, to: 1 } } }, /not below the upper/],
  [{ vary: { r: [0, 1] } }, /bounds, as in/],
  [{ noise: "poison" }, /Did you mean "poisson"/],
  [{ integrator: "rk4" }, /equally accurate/],
  [{ level: 95 }, /such as 0.95/],
  [{ data: undefined }, /columns/],
  [{ data: { N: [1, 2, 3] } }, /column of times/],
  [{ data: { time: [1, 2, 3] } }, /no observation/],
  [{ data: { time: [1, 2, 3], M: [1, 2, 3] } }, /unknown column "M"/],
  [{ data: { time: [1, 2, 3], N: [1, 2] } }, /2 rows, but time has 3/],
  [{ data: { time: [1, 2, 3], N: [1, "2", 3] } }, /number in row 2/],
  [{ data: { time: [1, null, 3], N: [1, 2, 3] } }, /row 2 has an observation but no time/],
  [{ data: { time: [1, 2, 3], N: [1, null, 3] } }, /more observations/],
  [{ data: { time: [-1, 2, 3], N: [1, 2, 3] } }, /one clock/],
  [{ data: { time: [1990, 1991, 1992], N: [1, 2, 3] } }, /one clock/],
  [{ data: { time: [1, 2, 3], N: [1, 0, 3] }, noise: "lognormal" }, /0 at time 2/],
  [{ data: { time: [1, 2, 3], N: [1, 0.5, 3] }, noise: "poisson" }, /needs counts/],
  [{ observe: { cases: "N" } }, /unknown column "cases"/],
  [{ observe: { N: "r*M" } }, /observe.N/],
])("refuses %j", (change, message) => {
  const attempt = () => fit(LOGISTIC, { data: { time: [1, 2, 3], N: [7, 12, 20] }, vary: ["r", "K"], ...change });
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});
