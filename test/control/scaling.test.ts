import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { converged, expectRelative, expectWithin, maximize, minimize, scalar, valueAt } from "./support.js";

const UNIT = { state: 1, control: 1, money: 1, period: 1 };

/** One fishery in any units: x and u are what the stock X and the effort U are in the plain ones. */
const fishery = (running, limits, more = {}) => ({
  parameters: UNIT,
  states: { X: "0.8*state" },
  controls: { U: limits },
  definitions: { x: "X/state", u: "U/control" },
  equations: { X: "state/period*(x*(1 - x) - u*x)" },
  time: { end: "6*period" },
  objective: maximize(`money/period*(${running})`, { discount: "0.1/period" }),
  ...more,
});
const bounds = { min: 0, max: "control" };
const QUADRATIC = "u*x - 0.3*u^2";

describe.each([
  ["a bounded control", fishery(QUADRATIC, bounds)],
  ["an unbounded control", fishery(QUADRATIC, {})],
  ["a singular arc", fishery("u*x - 0.2*u", bounds)],
  [
    "a logarithmic utility",
    fishery(0, { min: 0 }, { objective: maximize("money/period*log(u*x)", { terminal: "money*log(x)" }) }),
  ],
  ["constraints", fishery(QUADRATIC, {}, { constraints: { path: ["X >= 0.6*state"], final: ["X = 0.7*state"] } })],
  [
    "a free final time",
    fishery(
      "-0.1 - u^2",
      {},
      { time: { end: { min: "0.1*period", max: "4*period" } }, constraints: { final: ["X <= 0.7*state"] } },
    ),
  ],
])("with %s", (_, model) => {
  const midway = ({ time, controls }) => valueAt(time, controls.U, time.at(-1) / 2);

  it.each(Object.keys(UNIT))("rescaling the %s by 1e6 either way changes nothing", (unit) => {
    const plain = converged(solve(model));
    for (const factor of [1e6, 1e-6]) {
      const set = { ...UNIT, [unit]: factor };
      const scaled = converged(solve(model, { set }));
      expectRelative(scaled.objective / set.money, plain.objective, 1e-5, "the objective");
      expectRelative(scaled.final.X / set.state, plain.final.X, 1e-3, "the final stock");
      expectWithin(midway(scaled) / set.control, midway(plain), 1e-3, "the effort");
    }
  });
});

describe("a large constant in the objective", () => {
  it.each([QUADRATIC, "u*x - 0.2*u"])("does not blunt the control of %s", (running) => {
    const [plain, shifted] = [running, `1e6 + ${running}`].map((text) => converged(solve(fishery(text, bounds))));
    expectRelative(shifted.final.X, plain.final.X, 1e-3);
  });
});

describe("sizes that mislead", () => {
  it("a target far below the start is still met", () => {
    const model = scalar("(0.5 - u)*x", 1e8, 10, {
      controls: { u: { min: 0, max: 5 } },
      objective: minimize("u^2"),
      constraints: { final: ["x <= 1"] },
    });
    const { objective, final } = converged(solve(model));
    expectRelative(objective, 10 * (0.5 + Math.log(1e8) / 10) ** 2, 1e-5);
    expect(final.x).toBeLessThan(1.001);
  });

  it.each([1e4, 1e8])("a penalty of %d that ties two controls does not hide their other direction", (weight) => {
    const objective = minimize(`1 + ${weight}*(u + v - 1)^2 + (u - v - 1)^2`);
    expectRelative(
      converged(solve(scalar("u + v", 1, 1, { controls: { u: {}, v: {} }, objective }))).objective,
      1,
      1e-5,
    );
  });

  it("a bound far above the optimum does not blur it", () => {
    const model = scalar("u", 0, 1, {
      controls: { u: { min: 0, max: 1e9 } },
      objective: minimize("u^2"),
      constraints: { final: ["x >= 1"] },
    });
    expectRelative(converged(solve(model)).objective, 1, 1e-5);
  });

  it.each([
    ["1 + log(c)", "x >= 0", 1],
    ["1 + log(c)", "x = 0", 1],
    ["-1/c", "x >= 0", -1],
  ])("a utility %s that is infinite when idle is maximised with %s", (utility, target, best) => {
    const model = scalar("-c", 1, 1, {
      controls: { c: { min: 0 } },
      objective: maximize(utility),
      constraints: { final: [target] },
    });
    expectRelative(converged(solve(model)).objective, best, 1e-5);
  });

  it.each([
    ["quadratic", "u*x - 0.3*u^2"],
    ["linear", "u*x - 0.2*u"],
  ])("a discount that falls to exp(-25) leaves the late %s control right", (_, running) => {
    const model = fishery(running, bounds, { time: { end: 250 } });
    const { time, controls } = converged(solve(model));
    expectWithin(valueAt(time, controls.U, 200), valueAt(time, controls.U, 30), 0.01, "the effort on the turnpike");
  });
});
