import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { converged, expectRelative, expectWithin, fixture, maximize, minimize, scalar, valueAt } from "./support.js";

const HARVEST = scalar("x*(1 - x) - u*x", 0.8, 6, { controls: { u: { min: 0, max: 2 } } });
const PROFIT = "u*x - 0.1*u^2";

describe("multipliers", () => {
  describe.each([
    ["maximize", maximize(PROFIT, { discount: 0.1 })],
    ["minimize", minimize(`-(${PROFIT})`, { discount: 0.1 })],
  ])("of a problem to %s", (_, objective) => {
    it.each([
      ["final", "x = level", 0.6],
      ["final", "x >= level", 0.6],
      ["final", "-x <= level", -0.6],
      ["path", "x >= level", 0.55],
      ["path", "u*x <= level", 0.3],
    ])("are the objective's slope by the right side of %s %s", (kind, text, level) => {
      const model = { ...HARVEST, objective, parameters: { level }, constraints: { [kind]: [text] } };
      const objectiveAt = (shift) =>
        converged(solve(model, { set: { level: level + shift }, accuracy: 1e-6 })).objective;
      const { constraints, violation } = converged(solve(model));
      expect(constraints).toMatchObject([{ constraint: text, kind }]);
      expect(violation).toBeLessThanOrEqual(1e-6);
      expectRelative(constraints[0].multiplier, (objectiveAt(0.002) - objectiveAt(-0.002)) / 0.004, 3e-3);
    });
  });

  it("meet Bryson and Denham's closed form", () => {
    const { constraints } = converged(solve(fixture("problems/bryson-denham")));
    for (const [i, exact] of [18, -6, -36].entries()) expectRelative(constraints[i].multiplier, exact, 1e-2);
  });

  it("are spread over the times at which a path constraint binds", () => {
    const model = scalar("u", 0, 2, {
      controls: { u: {} },
      objective: minimize("(u - t)^2"),
      constraints: { path: ["u <= 1"] },
    });
    const { time, constraints } = converged(solve(model));
    for (const t of [0.5, 1.25, 1.75])
      expectWithin(valueAt(time, constraints[0].density, t), -2 * Math.max(t - 1, 0), 0.02);
  });

  it("vanish for constraints that do not bind", () => {
    const loose = { ...HARVEST, objective: maximize(PROFIT) };
    const result = converged(solve({ ...loose, constraints: { final: ["x <= 5"], path: ["0.01 <= x <= 1e6"] } }));
    expectRelative(result.objective, solve(loose).objective, 1e-5);
    for (const { multiplier } of result.constraints) expectWithin(multiplier, 0, 1e-6);
  });
});

describe("constraints", () => {
  it.each(["path", "final"])("warn of a 0/0 that only a %s one meets", (kind) => {
    const result = solve({
      states: { x: 1, y: 0 },
      controls: { u: {} },
      equations: { x: "u", y: "-y" },
      time: { end: 1 },
      objective: minimize("x^2 + u^2"),
      constraints: { [kind]: ["x + y^2/y <= 2"] },
    });
    expectRelative(converged(result).objective, Math.tanh(1), 1e-5);
    expect(result.warnings.join()).toContain("0/0");
  });

  it("may be equalities along the path", () => {
    const model = scalar("u", 0, 1, {
      controls: { u: {}, v: {} },
      objective: minimize("u^2 + v^2"),
      constraints: { path: ["u + v = 2*t"] },
    });
    expectRelative(converged(solve(model)).objective, 2 / 3, 1e-5);
  });

  it("may read the past", () => {
    const rationed = scalar("u", 0, 3, {
      controls: { u: {} },
      objective: maximize("u - 0.01*u^2"),
      constraints: { path: ["x - delay(x, 1) <= 1"] },
    });
    expectRelative(converged(solve(rationed)).objective, 2.97, 1e-5);
    const early = scalar("u", 0, 2, {
      controls: { u: {} },
      objective: minimize("u^2"),
      constraints: { final: ["delay(x, 0.7) = 1.3"] },
    });
    expectRelative(converged(solve(early)).objective, 1.3, 1e-5);
  });

  it.each([
    ["if(t < 1.23, 1, 0)", 1.23],
    ["if(sin(2*pi*t) > 0.3, 1, 0)", 3 * (0.5 - Math.asin(0.3) / Math.PI)],
  ])("may close a season: u <= %s", (limit, open) => {
    const model = scalar("u", 0, 3, {
      controls: { u: { min: 0, max: 1 } },
      objective: maximize("u"),
      constraints: { path: [`u <= ${limit}`] },
    });
    expectRelative(converged(solve(model)).objective, open, 1e-4);
  });

  it("may be given twice", () => {
    const model = scalar("u", 0, 1, {
      controls: { u: {} },
      objective: minimize("u^2"),
      constraints: { final: ["x = 2", "2*x = 4"] },
    });
    expectRelative(converged(solve(model)).objective, 4, 1e-5);
  });

  it("need no objective that the controls can change", () => {
    const model = scalar("u", 0, 1, { controls: { u: {} }, objective: minimize(1), constraints: { final: ["x = 2"] } });
    expectRelative(converged(solve(model)).final.x, 2, 1e-6);
  });
});

describe("a free final time", () => {
  const journey = (end) =>
    scalar("u", 0, end, { controls: { u: {} }, objective: minimize("1 + u^2"), constraints: { final: ["x = 2"] } });

  it.each([
    [{ min: 0, max: 1000 }, 2],
    [{ min: 3, max: 9 }, 3],
    [{ min: 0.1, max: 1 }, 1],
  ])("within %j is %d", (end, best) => {
    const { time, objective } = converged(solve(journey(end)));
    expectRelative(time.at(-1), best, 1e-4);
    expectRelative(objective, best + 4 / best, 1e-5);
  });

  it("can be fixed by set", () => {
    expectRelative(converged(solve(journey({ min: 1, max: 9 }), { set: { "time.end": 4 } })).objective, 5, 1e-5);
  });

  it("stops at a deadline after which the payoff drops", () => {
    const model = scalar(
      "1",
      0,
      { min: 0.1, max: 6 },
      { objective: maximize(0, { terminal: "if(t <= 3.3, x, 0.1*x)" }) },
    );
    expectRelative(converged(solve(model)).objective, 3.3, 1e-5);
  });

  it("passes a time at which the model changes", () => {
    const model = { ...journey({ min: 0.1, max: 20 }), objective: minimize("if(t < 5, 1, 2) + u^2") };
    expectRelative(converged(solve(model)).objective, 4, 1e-5);
  });
});
