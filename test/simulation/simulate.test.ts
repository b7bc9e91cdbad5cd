import { describe, expect, it } from "vitest";
import { simulate, solve } from "../../src/index.js";
import {
  converged,
  distance,
  expectRelative,
  expectWithin,
  fixture,
  minimize,
  peak,
  scalar,
} from "../control/support.js";

const signed = { signed: ["x"] };
const SOLVED = [
  ["logistic growth", scalar("2*x*(1 - x)", 0.001, 10), (t) => 1 / (1 + 999 * Math.exp(-2 * t))],
  ["growth by exp(30)", scalar("x", 1, 30), Math.exp],
  ["a near blow-up", scalar("x^2", 1, 0.999), (t) => 1 / (1 - t)],
  [
    "fast forcing",
    scalar("cos(100*pi*t) + 0.01", 0, 8, signed),
    (t) => Math.sin(100 * Math.PI * t) / (100 * Math.PI) + t / 100,
  ],
  ["a stiff equation", scalar("-2000*(x - cos(t)) - sin(t)", 1, 10, signed), Math.cos],
  ["a corner", scalar("min(x, 2)", 1, 2), (t) => (t < Math.LN2 ? Math.exp(t) : 2 + 2 * (t - Math.LN2))],
  ["a threshold", scalar("if(x < 2, x, 0.3)", 1, 2), (t) => (t < Math.LN2 ? Math.exp(t) : 2 + 0.3 * (t - Math.LN2))],
  ["a root of time", scalar("1.5*sqrt(t)", 0, 2), (t) => t ** 1.5],
  [
    "a short pulse",
    scalar("if(t > 3.3, if(t < 3.301, 1000, 0), 0)", 1, 10),
    (t) => 1 + Math.min(Math.max(1000 * (t - 3.3), 0), 1),
  ],
  ["a season", scalar("if(sin(2*pi*t) > 0, 1, 0)", 0, 3.3), (t) => Math.floor(t) / 2 + Math.min(t % 1, 0.5)],
  ["calendar time", scalar("-0.3*x", 1, 0, { time: { start: 2020, end: 2030 } }), (t) => Math.exp(-0.3 * (t - 2020))],
];

describe("the error estimate", () => {
  it.each(SOLVED)("bounds the true error of %s", (_, model, exact) => {
    for (const accuracy of [1e-4, 1e-6, 1e-8]) {
      const { status, time, states, errorEstimate } = simulate(model, { accuracy });
      expect(status).toBe("ok");
      expect(errorEstimate).toBeLessThanOrEqual(accuracy);
      expectWithin(distance(time, states.x, exact) / peak(states.x), 0, 3 * accuracy, `the error at ${accuracy}`);
    }
  });

  it.each([30, 100, 300, 1000])("is near the true error on %i fixed steps", (steps) => {
    const [, model, exact] = SOLVED[0];
    const { time, states, errorEstimate, warnings } = simulate(model, { steps });
    expect(time).toHaveLength(steps + 1);
    expectWithin(Math.log10(errorEstimate / distance(time, states.x, exact)), 0.25, 0.75);
    expect(warnings.some((warning) => /steps fixed/.test(warning))).toBe(errorEstimate > 1e-6);
  });

  it("admits that chaos cannot be followed", () => {
    const { status, message } = simulate({
      states: { x: 1, y: 1, z: 1 },
      signed: ["x", "y"],
      equations: { x: "10*(y - x)", y: "x*(28 - z) - y", z: "x*y - 8/3*z" },
      time: { end: 100 },
    });
    expect(status).toBe("not-converged");
    expect(message).toMatch(/chaotic/);
  });

  it("follows a population through a deep trough", () => {
    expectRelative(simulate(scalar("(t - 10)*x", 1, 20)).final.x, 1, 3e-6);
  });
});

describe("a brief event between the nodes of the first grid", () => {
  it.each([
    ["if(abs(t - 17.3) < 1/730, 365, 0)", 30, 1],
    ["if((t - 17.3)^2 < 1/730^2, 365, 0)", 30, 1],
    ["100*max(0, 1 - abs(t - 57.3)/0.01)", 100, 1],
    ["if(cos(2*pi*t) > 0.9995, 1, 0)", 50, (50 * Math.acos(0.9995)) / Math.PI],
  ])("is not missed: %s", (rate, end, total) => {
    const { status, final } = simulate(scalar(rate, 1, end));
    expect(status).toBe("ok");
    expectRelative(final.x, 1 + total, 3e-6);
  });
});

describe("a run that blows up", () => {
  it.each([
    ["x^2", 1],
    ["log(1.5 - t)", 1.5],
    ["sqrt(2 - y)", 2],
    ["1/y", 0],
  ])("names the equation and the time of %s", (rate, time) => {
    const result = simulate({ states: { y: 0, x: 1 }, signed: ["x"], equations: { y: 1, x: rate }, time: { end: 3 } });
    expect(result).toMatchObject({ status: "diverged", failure: { equation: "x" }, final: { x: Number.NaN } });
    expectWithin(result.failure.time, time, 0.01);
    expect(result.message).toMatch(/equation of x .* t = /);
  });

  it("names the objective", () => {
    const result = simulate(scalar("-1", 1, 2, { ...signed, objective: minimize("sqrt(x)") }));
    expect(result).toMatchObject({ status: "diverged", failure: { equation: "objective" } });
    expectWithin(result.failure.time, 1, 0.05);
  });

  it("does not let a condition hide it", () => {
    expect(simulate(scalar("if(log(x - 2) > 0, 1, 0)", 1, 1)).status).toBe("diverged");
  });

  it("does not step over a pole", () => {
    expect(simulate(scalar("1/(t - 1.2345)", 1, 3, signed)).status).not.toBe("ok");
  });

  it("suggests more steps if they were fixed", () => {
    const { status, message } = simulate(scalar("-1000*x", 1, 100), { steps: 100 });
    expect(status).toBe("diverged");
    expect(message).toMatch(/stiff/);
  });
});

describe("extinction", () => {
  it("takes 0/0 as 0, with a warning", () => {
    const result = simulate(fixture("papers/sundarbans"), { set: { x1: 0, x2: 0 } });
    expect(result).toMatchObject({ status: "ok", final: { x1: 0, x2: 0 } });
    expect(result.warnings.join()).toMatch(/0\/0/);
  });

  it("takes 0/0 as 0 at the pole of a saturating term too", () => {
    const result = simulate({
      states: { x: 1, y: 0 },
      parameters: { a: -1 },
      equations: { x: "y/(1 + a*x)", y: "-y" },
      time: { end: 1 },
    });
    expect(result).toMatchObject({ status: "ok", final: { x: 1, y: 0 } });
    expect(result.warnings.join()).toMatch(/0\/0/);
  });

  it("warns of 0/0 in the terminal payoff only if the end meets it", () => {
    const payingShare = (rate) =>
      simulate({
        states: { x: 0, y: 0 },
        equations: { x: rate, y: rate },
        time: { end: 1 },
        objective: { sense: "maximize", terminal: "x/(x + y)" },
      });
    expect(payingShare("1")).toMatchObject({ objective: 0.5, warnings: [] });
    expect(payingShare("0")).toMatchObject({ objective: 0, warnings: [expect.stringContaining("0/0")] });
  });

  it("does not excuse 0/0 in parameters", () => {
    expect(simulate(scalar("x*a/b", 1, 1, { parameters: { a: 0, b: 0 } })).status).toBe("diverged");
  });

  it("ignores a branch that is not taken", () => {
    const result = simulate(scalar("if(x > 0, x*log(x) + x/x, 0)", 0, 1));
    expect(result).toMatchObject({ status: "ok", final: { x: 0 }, warnings: [] });
  });

  it("reports a negative population, and does not clamp it", () => {
    const { final, warnings } = simulate(scalar("-1", 1, 3));
    expectRelative(final.x, -2, 1e-12);
    expect(warnings).toEqual([expect.stringMatching(/^x turns negative near t = 1/)]);
    expect(simulate(scalar("-1", 1, 3, signed)).warnings).toEqual([]);
    expect(simulate(scalar("-1", -1, 3)).warnings).toEqual([]);
  });

  it("reports a dip below zero that a later boom dwarfs", () => {
    const { warnings } = simulate(scalar("if(t < 2, -1, abs(x) + 1)", 1, 30));
    expect(warnings.join()).toMatch(/negative/);
  });
});

describe("a schedule", () => {
  const model = scalar("u - v", 1, 2, {
    parameters: { k: 2 },
    controls: { u: { min: -5, max: 5 }, v: { idle: 0.25 } },
  });

  it.each([
    [{ u: 3 }, 6.5],
    [{ u: "k*t", v: 0 }, 5],
    [{ u: "-x", v: 0 }, Math.exp(-2)],
    [{ time: [-1, 0.5, 0.5, 3], controls: { u: [1, 1, 0, 2.5] } }, 2.125],
  ])("is followed: %j", (schedule, final) => {
    expectRelative(simulate(model, { schedule }).final.x, final, 1e-6);
  });

  it("warns of leaving the bounds", () => {
    expect(simulate(model, { schedule: { u: "4*t" } }).warnings.join()).toMatch(/outside its bounds/);
  });

  it.each([
    "papers/sundarbans",
    "problems/timber",
    "problems/two-delays",
    "corpus/clark-fishery",
    "corpus/delayed-stocking",
    "corpus/minimum-time",
  ])("replays the optimum of %s", (name) => {
    const best = converged(solve(fixture(name)));
    for (const schedule of [
      best,
      JSON.parse(JSON.stringify(best, (_, v) => (v instanceof Float64Array ? [...v] : v))),
    ]) {
      const replay = simulate(fixture(name), { schedule });
      expect(replay.status).toBe("ok");
      expectRelative(replay.objective, best.objective, 1e-5);
      for (const [state, value] of Object.entries(best.final)) {
        expectWithin(replay.final[state], value, 1e-5 * peak(best.states[state]), state);
      }
    }
  });
});

it("warns of a control held outside its bounds", () => {
  const model = scalar("u", 0, 1, { controls: { u: { min: 0, max: 0.8 } } });
  expect(simulate(model, { set: { u: 3 } }).warnings).toEqual([expect.stringContaining("outside its bounds")]);
  expect(simulate(model, { set: { u: 0.8 } }).warnings).toEqual([]);
});
