import { describe, expect, it } from "vitest";
import { simulate, solve } from "../../src/index.js";
import { converged, expectRelative, expectWithin, minimize, scalar } from "../control/support.js";

// What the RK4 grid shares with the adaptive integrators: breakpoints, inputs and `times`.

/** The best u is 0, so the optimum's final state is the plain integral of `rate`. */
const steered = (rate, end, more = {}) =>
  scalar(`${rate} + u`, 1, end, { controls: { u: {} }, objective: minimize("u^2"), ...more });

const HOUR = 1 / 8760;
const PULSES = [
  ["an hour a year", `if(cos(2*pi*(t - 0.3)) > cos(pi*${HOUR}), 8760, 0)`, 100, 100],
  ["a minute a year, by mod", `if(mod(t - 0.3, 1) < ${HOUR / 60}, ${8760 * 60}, 0)`, 50, 50],
  ["a staircase", "floor(3*t)", 2, 5],
  ["rounding", "round(t) + ceil(t)", 2.25, 2.5 + 3.75],
  ["a square wave", "sign(sin(2*pi*t))", 3.25, 0.25],
  ["days of the week", "(mod(floor(t), 7) >= 5 and t < 20)", 28, 5],
  ["a window that shrinks", "heaviside(sin(t^2) - 0.999999)", 3, windowsOfChirp()],
  [
    "a clipped wave",
    "1e6*max(0, cos(2*pi*(t - 0.3)) - cos(0.002))",
    5,
    (5e6 * (Math.sin(0.002) - 0.002 * Math.cos(0.002))) / Math.PI,
  ],
];

function windowsOfChirp() {
  const half = Math.acos(0.999999);
  return [0.5, 2.5].reduce((sum, k) => sum + Math.sqrt(k * Math.PI + half) - Math.sqrt(k * Math.PI - half), 0);
}

describe.each(PULSES)("%s", (_, rate, end, total) => {
  it.each(["adaptive", "stiff", "rk4"])("is not missed by %s", (integrator) => {
    const result = simulate(steered(rate, end), { integrator });
    expect(result).toMatchObject({ status: "ok", integrator });
    expectRelative(result.final.x, 1 + total, 1e-6);
  });

  it("is not missed by solve", () => expectRelative(converged(solve(steered(rate, end))).final.x, 1 + total, 1e-5));
});

it("refuses more switches than a grid can hold", () => {
  expect(() => solve(steered("if(sin(1e5*t) > 0, 1, 0)", 10))).toThrow(/more often than a grid can hold/);
});

describe("an input on the grid", () => {
  const time = Array.from({ length: 301 }, (_, k) => (k / 300) ** 1.5 * 3);
  const values = time.map((_, k) => (k * 7) % 5);
  const area = (height) => time.slice(1).reduce((sum, t, k) => sum + (t - time[k]) * height(k), 0);

  it.each([
    ["linear", area((k) => (values[k] + values[k + 1]) / 2)],
    ["step", area((k) => values[k])],
  ])("is stepped onto when %s", (interpolation, total) => {
    const model = steered("w", 3, { inputs: { w: { time, values, interpolation } } });
    for (const options of [{}, { integrator: "stiff" }, { integrator: "rk4" }, { steps: 50 }])
      expectRelative(simulate(model, options).final.x, 1 + total, 1e-10);
    // Steering x to 0 at a cost of u^2 takes a constant u.
    const best = converged(solve({ ...model, signed: ["x"], objective: minimize("u^2", { terminal: "x^2" }) }));
    expectRelative(best.objective, (1 + total) ** 2 / 4, 1e-6);
  });
});

describe("times", () => {
  const times = [0, 0.123, 0.5, 0.5, 0.99, 1];

  it.each([{}, { integrator: "stiff" }, { integrator: "rk4" }, { steps: 100 }])(
    "are met exactly with %j",
    (options) => {
      const model = scalar("u*x", 1, 1, { controls: { u: {} }, events: [{ at: 0.5, set: { x: "2*x" } }] });
      const result = simulate(model, { ...options, times, schedule: { u: "2*t" } });
      expect([...result.time]).toEqual(times);
      for (const [k, t] of times.entries()) {
        expectRelative(result.states.x[k], Math.exp(t * t) * (t >= 0.5 ? 2 : 1), 1e-6);
        expectWithin(result.controls.u[k], 2 * t, 1e-14);
      }
    },
  );

  it("give every series of a solve", () => {
    const result = converged(
      solve(scalar("u", 1, 1, { controls: { u: {} }, objective: minimize("x^2 + u^2") }), { times }),
    );
    expect([...result.time]).toEqual(times);
    for (const [k, t] of times.entries()) {
      expectWithin(result.states.x[k], Math.cosh(1 - t) / Math.cosh(1), 1e-5);
      expectWithin(result.controls.u[k], -Math.sinh(1 - t) / Math.cosh(1), 1e-4);
      expectWithin(result.costates.x[k], (2 * Math.sinh(1 - t)) / Math.cosh(1), 1e-4);
    }
  });

  it.each([
    [[], /at least one/],
    [[0.5, 0.2], /0.2 comes after 0.5/],
    [[0, 2], /2 is outside the run/],
    [[Number.NaN], /finite/],
    ["0,1", /a list/],
  ])("are refused as %j", (bad, message) => {
    for (const run of [simulate, solve]) expect(() => run(steered("1", 1), { times: bad })).toThrow(message);
  });
});

describe("the option integrator", () => {
  it.each([
    [simulate, { integrator: "stiff", steps: 10 }, /chooses its own steps/],
    [simulate, { integrator: "lsoda" }, /integrator/],
    [solve, { integrator: "adaptive" }, /only rk4/],
  ])("is refused where it cannot hold", (run, options, message) => {
    expect(() => run(steered("1", 1), options)).toThrow(message);
  });

  it("is named as the cause when RK4 meets a stiff model", () => {
    const model = steered("-1e7*(x - cos(t))", 10, { signed: ["x"] });
    expect(simulate(model, { steps: 1000 }).message).toMatch(/is stiff.* 10000000,.*Leave out steps/);
    expect(solve(model, { steps: 1000 }).message).toMatch(/is stiff.*steady value/);
    expect(simulate(steered("x^2", 2), { steps: 1000 }).message).not.toMatch(/is stiff:/);
  });
});
