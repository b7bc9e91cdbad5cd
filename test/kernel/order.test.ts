import { describe, expect, it } from "vitest";
import { simulate } from "../../src/index.js";
import { distance, expectRelative, expectWithin, minimize, scalar } from "../control/support.js";

/** The slope of log error against log steps, by least squares, since a lag's place in a step varies with the grid. */
function measuredOrder(errorOn, grids = [40, 57, 80, 113, 160, 226, 320]) {
  const mean = (values) => values.reduce((a, b) => a + b) / values.length;
  const x = grids.map(Math.log).map((value, _, all) => value - mean(all));
  const y = grids.map((steps) => Math.log(errorOn(steps)));
  return -mean(x.map((value, i) => value * y[i])) / mean(x.map((value) => value * value));
}

const errorOf = (model, exact, options) => (steps) => {
  const { time, states } = simulate(model, { ...options, steps });
  return distance(time, states.x, exact);
};

/** x' = a x(t - lag) with a history of 1, by the method of steps. */
const stepped = (a, lag) => (t) => {
  let sum = 1;
  for (let k = 1, factor = a; k < 80 && t > (k - 1) * lag; factor *= a / ++k) sum += factor * (t - (k - 1) * lag) ** k;
  return sum;
};

const delayed = (lag) => scalar("-0.8*delay(x, lag)", 1, 5, { parameters: { lag }, signed: ["x"] });

describe("fourth order", () => {
  it.each([
    ["logistic growth", scalar("x*(1 - x)", 0.1, 5), (t) => 1 / (1 + 9 * Math.exp(-t))],
    ["a forced equation", scalar("x*cos(t)", 1, 5), (t) => Math.exp(Math.sin(t))],
    ["a jump at a known time", scalar("if(t < 1.234, x, -x)", 1, 4), (t) => Math.exp(1.234 - Math.abs(t - 1.234))],
    ["a lag of zero", delayed(0), (t) => Math.exp(-0.8 * t)],
    ["a lag of whole steps", delayed(1), stepped(-0.8, 1)],
    ["a lag of no whole number of steps", delayed(Math.SQRT1_2), stepped(-0.8, Math.SQRT1_2)],
    ["a lag shorter than a step", delayed(0.003), stepped(-0.8, 0.003)],
    ["a tiny lag", delayed(1e-7), stepped(-0.8, 1e-7)],
    [
      "two lags and a history",
      scalar("(exp(0.37)*delay(x, 0.37) + exp(1.13)*delay(x, 1.13))/2", 1, 4, { history: { x: "exp(t)" } }),
      Math.exp,
    ],
    [
      "a history that does not meet the initial value",
      scalar("-0.8*delay(x, 0.77)", 1, 6, { history: { x: 0 }, signed: ["x"] }),
      (t) => stepped(-0.8, 0.77)(t - 0.77),
    ],
  ])("holds for %s", (_, model, exact) => {
    expectWithin(measuredOrder(errorOf(model, exact)), 4, 0.4, "the order");
    const { status, time, states } = simulate(model);
    expect(status).toBe("ok");
    expectWithin(distance(time, states.x, exact), 0, 1e-6 * Math.max(...states.x), "the default error");
  });

  it.each([
    ["an expression", { u: "2 + t" }],
    ["a table", { time: [0, 4], controls: { u: [2, 6] } }],
  ])("holds for a delayed control that follows %s", (_, schedule) => {
    const model = scalar("delay(u, 0.613) - x", 0, 4, { controls: { u: {} } });
    expectWithin(
      measuredOrder(errorOf(model, (t) => (t < 0.613 ? 0 : t - 0.613 + 1 - Math.exp(0.613 - t)), { schedule })),
      4,
      0.4,
      "the order",
    );
  });

  it("holds for a discounted objective that starts at a time other than 0", () => {
    const objective = minimize("x^2", { terminal: "x", discount: 0.3 });
    const model = scalar("-x", 1, 0, { time: { start: 2, end: 5 }, objective });
    const exact = (1 - Math.exp(-6.9)) / 2.3 + Math.exp(-3.9);
    const errorOn = (steps) => Math.abs(simulate(model, { steps }).objective - exact);
    expectWithin(measuredOrder(errorOn), 4, 0.2, "the order");
  });
});

describe("delays", () => {
  it("of zero give the undelayed run", () => {
    expect(simulate(delayed(0), { steps: 64 }).states).toEqual(simulate(scalar("-0.8*x", 1, 5), { steps: 64 }).states);
  });

  it("longer than the horizon read only the history", () => {
    const model = scalar("delay(x, 7)", 0, 2, { history: { x: "t^2" } });
    expectRelative(simulate(model).final.x, (343 - 125) / 3, 1e-12);
  });

  it("read a control's history, and then its held value", () => {
    const model = scalar("delay(u, 0.3)", 0, 1, { controls: { u: {} }, history: { u: 5 } });
    expectRelative(simulate(model, { set: { u: 2 } }).final.x, 0.3 * 5 + 0.7 * 2, 1e-12);
  });

  it("carry a jump of a schedule forwards", () => {
    const model = scalar("delay(u, 0.317)", 0, 2, { controls: { u: {} } });
    const table = { time: [0, 0.71, 0.71, 2], controls: { u: [0, 0, 1, 1] } };
    for (const schedule of [table, { u: "if(t < 0.71, 0, 1)" }]) {
      expectRelative(simulate(model, { schedule, steps: 10 }).final.x, 2 - 0.71 - 0.317, 1e-12);
    }
  });

  it("can be read by the terminal payoff", () => {
    const model = scalar("-x", 1, 2, { objective: minimize(0, { terminal: "delay(x, 0.613)" }) });
    expectRelative(simulate(model).objective, Math.exp(0.613 - 2), 1e-6);
  });
});
