import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { converged, expectRelative, expectWithin, fixture, minimize } from "./support.js";

const model = (equations, states, running, more = {}) => ({
  states,
  equations,
  controls: { u: { min: 0, max: 1 } },
  time: { end: 5 },
  objective: minimize(running),
  ...more,
});
/** Refinement reaches the same verdicts, but only after a hundred thousand steps. */
const QUICK = { steps: 800 };

describe("a solve whose equations have no solution says why", () => {
  it.each([
    ["x blows up", model({ x: "x^2 + u" }, { x: 3 }, "u^2"), "x", 1 / 3],
    ["x has a pole", model({ x: "1/(2.3 - t) + u" }, { x: 1 }, "u^2 + x"), "x", 2.3],
    ["y is not finite", model({ x: "-1 - u", y: "sqrt(x)" }, { x: 1, y: 0 }, "u^2 + y"), "y", 1],
  ])("%s", (words, failing, equation, time) => {
    const { status, message, failure } = solve(failing, QUICK);
    expect({ status, equation: failure.equation }).toEqual({ status: "diverged", equation });
    expect(message).toContain(words);
    expectWithin(failure.time, time, 5 / QUICK.steps);
  });

  it("also where the grid steps over the pole and stays finite", () => {
    const { status, message } = solve(model({ x: "-1/x - u" }, { x: 1 }, "u^2 + x"), QUICK);
    expect(status).toBe("diverged");
    expect(message).toMatch(/x has a pole/);
  });
});

it("two grids that step over one pole are not believed, and stiffness is named", () => {
  const uptake = "s/(1e-6 + s)*x";
  const chemostat = model(
    { s: `0.1*(10 - s) - 5*(1 + u)*${uptake}`, x: `2*${uptake} - 0.1*x` },
    { s: 10, x: 0.1 },
    "u^2 - x",
  );
  const { message, warnings, errorEstimate } = solve(chemostat, QUICK);
  expect(errorEstimate).toBeGreaterThan(1);
  expect([message, ...warnings].join()).toMatch(/is stiff/);
});

it("a stall blames nothing that the model lacks", () => {
  const { message } = solve(fixture("problems/mold-fungicide"), { tolerance: 1e-30, steps: 200 });
  expect(message).toMatch(/above the tolerance of 1e-30.*rounding/);
  expect(message).not.toMatch(/corner|abs/);
});

it("the baseline is found where idle controls leave the model stiff", () => {
  // Idle, y follows x at a rate of a million, and x stays at 1.
  const stiffIfIdle = model({ x: "0", y: "1e6*exp(-12*u)*(x - y)" }, { x: 1, y: 0 }, "(u - 0.9)^2 + 0.01*y");
  expectRelative(converged(solve(stiffIfIdle, { guess: { u: 0.9 } })).baseline, 5 * 0.81 + 0.01 * (5 - 1e-6), 1e-6);
});
