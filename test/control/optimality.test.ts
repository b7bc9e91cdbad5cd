import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { simulate, solve } from "../../src/index.js";
import { between, expressions, SMOOTH_FORMS, slopeAtZero } from "../compile/support.js";
import { converged, expectWithin, peak } from "./support.js";

const PREDATION = ["a*x*y", "a*x*y/(1 + x)", "a*x*y/(x + y)", "a*x^2*y/(1 + x^2)"];
const COSTS = ["u^2 + v^2", "u^2 + u*v + v^2", "exp(u) + v^4 + 0.1*v^2", "0.3*u + v^2", "0.3*u + 0.2*v"];

const ecosystems = fc
  .record({
    parameters: fc.record({ r: between(0.5, 1.5), a: between(0.3, 1.2), m: between(0.1, 0.5), c: between(0.2, 1.5) }),
    states: fc.record({ x: between(0.3, 1.5), y: between(0.2, 1) }),
    predation: fc.constantFrom(...PREDATION),
    crowding: fc.constantFrom("x", "x", "x*(1 + 0.3*sin(2*t))", "delay(x, 0.43)"),
    cost: fc.constantFrom(...COSTS),
    sense: fc.constantFrom("minimize", "maximize"),
    discount: fc.constantFrom(0, 0.1),
    end: between(2, 6),
  })
  .map(({ parameters, states, predation, crowding, cost, sense, discount, end }) => {
    const sign = sense === "maximize" ? "" : "-";
    return {
      parameters,
      states,
      controls: { u: { min: 0, max: 1 }, v: { min: 0, max: 0.6 } },
      equations: { x: `r*x*(1 - ${crowding}/2) - ${predation} - u*x`, y: `0.6*${predation} - m*y - v*y` },
      // A fixed history, so that a change of the initial value is not also one of the past.
      ...(crowding.startsWith("delay") && { history: { x: states.x } }),
      time: { end },
      objective: {
        sense,
        discount,
        running: `${sign}(u*x + v*y - c*(${cost}))`,
        terminal: `${sign}(0.3*x + 0.2*sqrt(y))`,
      },
    };
  });

describe("on random ecosystems", () => {
  it("no small feasible change improves a converged control", () => {
    const bump = fc.record({
      centre: between(0, 1),
      width: between(0.02, 0.5),
      u: between(-0.03, 0.03),
      v: between(-0.03, 0.03),
    });
    const property = fc.property(ecosystems, fc.array(bump, { minLength: 6, maxLength: 6 }), (model, bumps) => {
      const best = converged(solve(model));
      const objectiveOf = (controls) =>
        simulate(model, { schedule: { time: best.time, controls }, accuracy: 1e-9 }).objective;
      const reached = objectiveOf(best.controls);
      const sign = model.objective.sense === "maximize" ? 1 : -1;
      for (const { centre, width, ...heights } of bumps) {
        const shape = (k) => Math.exp(-(((best.time[k] / model.time.end - centre) / width) ** 2));
        for (const side of [1, -1]) {
          const changed = (name) =>
            best.controls[name].map((value, k) =>
              Math.min(Math.max(value + side * heights[name] * shape(k), 0), model.controls[name].max),
            );
          const gain = sign * (objectiveOf({ u: changed("u"), v: changed("v") }) - reached);
          expect(gain).toBeLessThanOrEqual(1e-7 * (1 + Math.abs(reached)));
        }
      }
    });
    fc.assert(property, { seed: 7, numRuns: 30, endOnFailure: true });
  });

  it("costates are the sensitivities of the optimum", () => {
    const property = fc.property(ecosystems, (model) => {
      const { costates } = converged(solve(model));
      for (const [state, value] of Object.entries(model.states)) {
        const objectiveAt = (shift) =>
          converged(solve(model, { set: { [state]: value + shift }, accuracy: 1e-6 })).objective;
        const slope = (objectiveAt(0.005) - objectiveAt(-0.005)) / 0.01;
        expectWithin(costates[state][0], slope, 1e-3 * (1 + Math.abs(slope)), `the costate of ${state}`);
      }
    });
    fc.assert(property, { seed: 8, numRuns: 16, endOnFailure: true });
  });
});

describe("the adjoint of a random model", () => {
  const leaves = ["x", "y", "u", "t", "delay(x, 0.37)", "delay(y, 0.004)", "delay(u, 0.29)"];
  const term = expressions(leaves, SMOOTH_FORMS, 2);
  const models = fc
    .tuple(term, term, term, expressions(["x", "y"], SMOOTH_FORMS, 2))
    .map(([f, g, running, terminal]) => ({
      states: { x: 0.4, y: -0.3 },
      signed: ["x", "y"],
      controls: { u: { min: 0.3, max: 0.3 } },
      equations: { x: `tanh(${f}) + u*y`, y: `sin(${g}) - x` },
      history: { x: 0.5, y: "t", u: 0.1 },
      time: { end: 1.5 },
      objective: { sense: "maximize", running: `${running} + x`, terminal, discount: 0.2 },
    }));

  it("gives the exact gradient on its grid by the initial state", () => {
    const property = fc.property(models, (model) => {
      const { costates } = converged(solve(model, { steps: 60 }));
      for (const [state, value] of Object.entries(model.states)) {
        const slope = slopeAtZero((h) => solve(model, { steps: 60, set: { [state]: value + h } }).objective, 1e-4);
        expectWithin(costates[state][0], slope, 1e-8 * (1 + Math.abs(slope)), `the costate of ${state}`);
      }
    });
    fc.assert(property, { seed: 9, numRuns: 30, endOnFailure: true });
  });

  it("gives the gradient by the control", () => {
    const property = fc.property(models, (model) => {
      const { time, switchingFunction } = converged(solve(model, { steps: 400 }));
      const weighted = switchingFunction.u.map((value, k) => value * Math.cos(time[k]));
      const integral = weighted.reduce(
        (sum, value, k) => (k ? sum + ((value + weighted[k - 1]) * (time[k] - time[k - 1])) / 2 : 0),
        0,
      );
      const objectiveAt = (h) => simulate(model, { steps: 400, schedule: { u: `0.3 + ${h}*cos(t)` } }).objective;
      expectWithin(integral, (objectiveAt(1e-4) - objectiveAt(-1e-4)) / 2e-4, 1e-4 * (1 + peak(weighted)));
    });
    fc.assert(property, { seed: 10, numRuns: 20, endOnFailure: true });
  });
});
