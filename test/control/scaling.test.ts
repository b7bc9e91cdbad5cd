import { describe, it } from "vitest";
import { solve } from "../../src/index.js";
import { converged, expectRelative, expectWithin, maximize, valueAt } from "./support.js";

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
