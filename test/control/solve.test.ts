import { describe, expect, it } from "vitest";
import { simulate, solve } from "../../src/index.js";
import {
  converged,
  distance,
  expectRelative,
  expectWithin,
  fixture,
  maximize,
  minimize,
  scalar,
  valueAt,
} from "./support.js";

const free = { controls: { u: {} }, signed: ["x"] };
const bounded = { controls: { u: { min: -1, max: 1 } }, signed: ["x"] };
const REGULATOR = scalar("u", 1, 1, { ...free, objective: minimize("x^2 + u^2") });

describe("a smooth optimum", () => {
  it.each([
    ["auto", 1, minimize("x^2 + u^2")],
    ["auto", -1, maximize("-x^2 - u^2")],
    ["classic", 1, minimize("x^2 + u^2")],
  ])("by %s meets the closed form, with costates of sign %i", (method, sign, objective) => {
    const result = converged(solve({ ...REGULATOR, objective }, { method }));
    const control = (t) => -Math.sinh(1 - t) / Math.cosh(1);
    expectRelative(result.objective, sign * Math.tanh(1), 1e-6);
    expectRelative(result.baseline, sign, 1e-9);
    expectWithin(
      distance(result.time, result.states.x, (t) => Math.cosh(1 - t) / Math.cosh(1)),
      0,
      1e-5,
    );
    expectWithin(distance(result.time, result.controls.u, control), 0, 1e-4);
    expectWithin(
      distance(result.time, result.costates.x, (t) => -2 * sign * control(t)),
      0,
      1e-5,
    );
    expectWithin(
      distance(result.time, result.switchingFunction.u, () => 0),
      0,
      1e-3,
    );
    expect(result.residual).toBeLessThanOrEqual(1e-6);
    expect(result).toMatchObject({ switches: { u: [] }, singularIntervals: { u: [] }, warnings: [] });
  });

  it("has costates at present value", () => {
    const model = scalar("u", 0, 2, { ...free, objective: maximize("-u^2", { terminal: "3*x", discount: 0.5 }) });
    const { time, costates } = converged(solve(model));
    expectWithin(
      distance(time, costates.x, () => 3 / Math.E),
      0,
      1e-9,
    );
  });

  it("meets a tighter accuracy and tolerance", () => {
    const result = converged(solve(fixture("problems/lqr-discounted"), { accuracy: 1e-9, tolerance: 1e-9 }));
    expectRelative(result.objective, 25 * Math.tanh(5), 2e-9);
    expect(result.residual).toBeLessThanOrEqual(1e-9);
  });

  it("warns, and no more, if fixed steps miss the accuracy", () => {
    const result = converged(solve(fixture("problems/lqr-discounted"), { steps: 10 }));
    expect(result.time).toHaveLength(11);
    expect(result.errorEstimate).toBeGreaterThan(Math.abs(result.objective / (25 * Math.tanh(5)) - 1) / 3);
    expect(result.warnings.join()).toMatch(/steps fixed/);
  });

  it("is polished, not refined over and over, when a state is steered close to 0", () => {
    const result = converged(solve({ ...REGULATOR, time: { end: 6 } }));
    expectRelative(result.final.x, 1 / Math.cosh(6), 1e-5);
    expect(result.steps).toBeLessThanOrEqual(400);
  });

  it("leaves other controls idle or held", () => {
    const model = scalar("u + v + w", 0, 1, {
      controls: { u: {}, v: { idle: 1 }, w: {} },
      objective: minimize("u^2", { terminal: "x^2" }),
    });
    const { controls, objective } = converged(solve(model, { controls: ["u"], set: { w: 3 } }));
    expect([new Set(controls.v), new Set(controls.w)]).toEqual([new Set([1]), new Set([3])]);
    expectRelative(objective, 8, 1e-6);
  });

  it.each(["papers/sundarbans", "papers/toxic-fishery", "problems/seir-vaccination"])(
    "of %s only improves on one grid",
    (name) => {
      const model = fixture(name);
      const { history, objective } = converged(solve(model));
      const sign = model.objective.sense === "maximize" ? -1 : 1;
      const pairs = history
        .slice(1)
        .map((next, i) => [history[i], next])
        .filter(([a, b]) => a.steps === b.steps);
      expect(pairs.length).toBeGreaterThan(2);
      for (const [a, b] of pairs)
        expect(sign * (b.objective - a.objective)).toBeLessThanOrEqual(1e-13 * Math.abs(objective));
      expectRelative(history.at(-1).objective, objective, 1e-9);
    },
  );
});

describe("switches and arcs", () => {
  it.each([
    ["plant-allocation", [4], [1, 0]],
    ["minimum-time", [1 + Math.sqrt(1.5)], [-1, 1]],
    ["delayed-stocking", [5 - Math.SQRT1_2 - Math.LN2], [1, 0]],
  ])("%s is cleanly bang-bang", (name, times, levels) => {
    const result = converged(solve(fixture(`corpus/${name}`)));
    expect(new Set(result.controls.u)).toEqual(new Set(levels));
    expect(result.switches.u).toEqual([{ time: expect.closeTo(times[0], 3), from: levels[0], to: levels[1] }]);
    expect(result.singularIntervals.u).toEqual([]);
  });

  it.each([
    ["two hundred switches", "u*sin(2*pi*t)", 100 / Math.PI],
    ["an arc shorter than a step", "u*(0.01 - (t - 37.3)^2)", 0.004 / 3],
    ["a short last arc", "u*(t - 99.9)", 0.005],
  ])("finds %s", (_, running, best) => {
    const model = scalar("u", 0, 100, { controls: { u: { min: 0, max: 1 } }, objective: maximize(running) });
    expectRelative(converged(solve(model)).objective, best, 1e-4);
  });

  it("lets a control that meets its own past jump at every lag", () => {
    const model = scalar("0", 0, 2.5, { ...free, objective: minimize("u^2 + u*delay(u, 1) - u") });
    expectRelative(converged(solve(model)).objective, -5 / 12, 1e-5);
  });

  it("gives the switching function", () => {
    const { time, switchingFunction } = converged(solve(fixture("corpus/plant-allocation")));
    const exact = (t) => Math.exp(4) * (t < 4 ? 1 - Math.exp(t - 4) : 4 - t);
    expectWithin(distance(time, switchingFunction.u, exact), 0, 1e-3 * Math.exp(4));
  });

  it.each(["u", "u - u^2"])("gives that of an idle control too, beside %s", (gain) => {
    const controls = { u: { min: 0, max: 1 }, v: { min: 0, max: 1 } };
    const model = scalar("u", 0, 1, { controls, objective: maximize(`${gain} + 3*v`) });
    const { time, switchingFunction } = converged(solve(model, { controls: ["u"] }));
    expectWithin(valueAt(time, switchingFunction.v, 0.5), 3, 1e-6);
  });

  it("holds Clark's golden-rule stock without chattering", () => {
    const { time, states, controls, singularIntervals } = converged(solve(fixture("corpus/clark-fishery")));
    const lead = 0.15 + 1 - 0.1;
    const stock = 25 * (lead + Math.sqrt(lead ** 2 + 8 * 0.15 * 0.1));
    expect(singularIntervals.E).toHaveLength(1);
    const [{ from, to }] = singularIntervals.E;
    expectWithin(from, 2 * Math.log((4 * stock) / (100 - stock)), 0.02, "the arrival");
    for (const [k, t] of time.entries()) {
      if (t <= from || t >= to) continue;
      expectRelative(states.x[k], stock, 1e-3, `x(${t})`);
      expectWithin(controls.E[k], 0.5 * (1 - stock / 100), 0.01, `E(${t})`);
    }
  });

  it("finds the singular blend of catalysts", () => {
    const { time, controls, switches, singularIntervals, warnings } = converged(
      solve(fixture("corpus/catalyst-mixing")),
    );
    expect([switches.u.length, singularIntervals.u.length, warnings]).toEqual([2, 1, []]);
    const root = Math.sqrt(0.1);
    expectWithin(valueAt(time, controls.u, 0.4), (root * (1 + root)) / (0.1 + (1 + root) ** 2), 1e-3);
  });

  it("does not call an arc on a constraint singular", () => {
    const model = scalar("u", 0, 3, { ...bounded, objective: maximize("x"), constraints: { path: ["x <= 1"] } });
    const result = converged(solve(model));
    expectRelative(result.objective, 2.5, 1e-5);
    expect(result.singularIntervals.u).toEqual([]);
  });
});

describe("several optima", () => {
  // Each optimum is a constant u with u + 4u(u^2 - 1) = tilt.
  const wells = (tilt) =>
    scalar("u", 0, 1, { ...free, objective: minimize("u^2/2", { terminal: `(x^2 - 1)^2 - ${tilt}*x` }) });

  it("a guess picks its own", () => {
    for (const side of [-1, 1]) {
      for (const guess of [{ u: `${side}*(1 + t)/2` }, { time: [0, 1], controls: { u: [side, side] } }]) {
        expectRelative(converged(solve(wells(0), { guess })).final.x, (side * Math.sqrt(3)) / 2, 1e-5);
      }
    }
  });

  it("starts find the best and list the others", () => {
    const tilt = 4 * 0.9 ** 3 - 3 * 0.9;
    const options = { starts: 12, guess: { u: -1 } };
    const result = converged(solve(wells(tilt), options));
    expectRelative(result.final.x, 0.9, 1e-5);
    expect(result.optima.map(({ controls }) => Math.sign(controls.u[0]))).toEqual([1, -1]);
    expect(result.optima[0].objective).toBe(result.objective);
    expect(result.optima[0].count + result.optima[1].count).toBe(12);
    expect(solve(wells(tilt), options)).toEqual(result);
  });

  it.each([minimize("u^2 + v^2 + 3*u*v - u - v"), minimize("u^2 + v^2", { terminal: "3*x*y - x - y" })])(
    "two like controls do not rest on the saddle between them: %j",
    (objective) => {
      const controls = { u: { min: 0, max: 1 }, v: { min: 0, max: 1 } };
      const model = { states: { x: 0, y: 0 }, controls, equations: { x: "u", y: "v" }, time: { end: 1 }, objective };
      expectRelative(converged(solve(model)).objective, -0.25, 1e-4);
    },
  );

  it("starts that run away are not passed over in silence", () => {
    const model = scalar("u", 0, 1, { ...free, objective: minimize("(u - 0.1)^2", { terminal: "-x^4" }) });
    const { status, warnings } = solve(model, { starts: 16 });
    expect(status !== "converged" || warnings.length > 0).toBe(true);
  });

  it("starts try other final times", () => {
    const model = scalar(
      "1",
      0,
      { min: 0.1, max: 20 },
      { objective: maximize(0, { terminal: "sin(x)", discount: 0.1 }) },
    );
    expectRelative(converged(solve(model, { starts: 16 })).time.at(-1), Math.atan(10), 1e-3);
  });

  it("starts agree where there is only one", () => {
    expect(solve(fixture("papers/sundarbans"), { starts: 6, seed: 9 }).optima.map(({ count }) => count)).toEqual([6]);
  });

  it.each([
    ["between two wells", wells(0), 7 / 16],
    ["of a concave cost", scalar("u", 0, 1, { ...bounded, objective: minimize("-u^2") }), -1],
  ])("the idle control is not taken for one at the peak %s", (_, model, objective) => {
    expectRelative(converged(solve(model)).objective, objective, 1e-5);
  });
});

describe("failures", () => {
  it.each([
    ["a target out of reach", { final: ["x = 2"] }, 1],
    ["a target just out of reach", { final: ["x >= 1.001"] }, 0.001],
    ["a ceiling below the start", { path: ["x <= -0.5"] }, 0.5],
    ["targets that contradict each other", { final: ["x >= 0.5", "x <= 0.1"] }, 0.2],
  ])("%s is infeasible", (_, constraints, violation) => {
    const result = solve(scalar("u", 0, 1, { ...bounded, objective: minimize("u^2"), constraints }));
    expect(result.status).toBe("infeasible");
    expect(result.violation).toBeGreaterThanOrEqual(0.999 * violation);
    expect(result.violation).toBeLessThanOrEqual(2.001 * violation);
    expect(result.message).toContain(Object.values(constraints)[0][0]);
  });

  it("a target on the edge of reach is not", () => {
    const model = scalar("u", 0, 1, { ...bounded, objective: minimize("u^2"), constraints: { final: ["x = 1"] } });
    expectRelative(converged(solve(model)).objective, 1, 1e-5);
  });

  it.each([
    ["linear", maximize("x")],
    ["concave", minimize("x - u^2")],
    ["logarithmic", maximize("log(1 + u^2) + x/1000")],
    ["past a conjugate point", minimize("u^2 - 9*(x + 1)^2")],
  ])("an unbounded %s objective is not converged", (_, objective) => {
    const result = solve(scalar("u", 0, 1, { ...free, objective }));
    expect(["not-converged", "diverged"]).toContain(result.status);
    expect(result.message).toMatch(/unbounded|limit/);
  });

  it("a blow-up that no control prevents is diverged", () => {
    const result = solve(scalar("x^2 + u", 3, 5, { ...bounded, objective: minimize("u^2") }));
    expect(result).toMatchObject({ status: "diverged", failure: { equation: "x" }, objective: Number.NaN });
  });

  it("a tolerance beyond rounding stalls, and returns the best iterate", () => {
    const result = solve(fixture("problems/mold-fungicide"), { tolerance: 1e-30, steps: 200 });
    expect(result.status).toBe("not-converged");
    expect(result.message).toMatch(/residual/);
    expectRelative(result.objective, 85.353216, 1e-5);
  });

  it("a reward behind a threshold is not missed in silence", () => {
    const model = scalar("u", 0, 2, { ...bounded, objective: maximize("if(x > 0.3, 1, 0) + 0.5*x - u^2") });
    const { status, objective } = solve(model);
    const bolder = simulate(model, { schedule: { u: "if(t < 0.35, 0.9, (2 - t)/4)" } });
    expect(status !== "converged" || objective >= bolder.objective).toBe(true);
  });

  it("an optimum that drives a population negative says so", () => {
    const { warnings } = converged(
      solve(scalar("-u", 0.1, 1, { controls: { u: {} }, objective: maximize("u - u^2") })),
    );
    expect(warnings.join()).toMatch(/x turns negative/);
  });

  it("extinct species leave the costates finite", () => {
    const result = converged(solve(fixture("papers/sundarbans"), { set: { x1: 0, x2: 0 } }));
    expect(Object.values(result.costates).every((values) => values.every(Number.isFinite))).toBe(true);
  });
});

it("an optimum on the corner of abs is either found or reported as not found", () => {
  const model = {
    ...fixture("corpus/minimum-fuel"),
    controls: { u: { min: -1, max: 1 } },
    equations: { x: "v", v: "u" },
    objective: minimize("abs(u)"),
  };
  const { status, objective, message } = solve(model);
  if (status === "converged") expectRelative(objective, 3 - Math.sqrt(5), 1e-4);
  else expect(message).toMatch(/corner/);
});

it("lists every switch of a train of pulses, rising and falling in turn", () => {
  const stock = scalar("0.5*x*(1 - delay(x, 1)/100) - u*x", 50, 10, {
    controls: { u: { min: 0, max: 1 } },
    objective: maximize("(x - 10)*u", { discount: 0.05 }),
  });
  const rises = converged(solve(stock, { accuracy: 1e-3 })).switches.u.map(({ from, to }) => to > from);
  expect(rises).toEqual([true, false, true, false, true, false, true]);
});
