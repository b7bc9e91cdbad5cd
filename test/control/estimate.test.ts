import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { converged, minimize, scalar } from "./support.js";

// x' = u - r x with the cost u^2/2 - x(T) has the costate exp(r (t - T)), and u is that, clipped from above at `cap`.
const saturating = scalar("u - r*x", 0, "T", {
  parameters: { r: 1, T: 1, cap: 1 },
  controls: { u: { min: 0, max: "cap" } },
  objective: minimize("u^2/2", { terminal: "-x" }),
});

function exactFinal({ r, T, cap }) {
  const free = (cap ** 2 - Math.exp(-2 * r * T)) / (2 * r);
  return free + (cap * (1 - cap)) / r;
}

describe("a control that meets its bound between nodes", () => {
  const sets = [0.3, 0.55, 0.9].flatMap((cap) => [2, 7, 30].map((T) => ({ r: 1, T, cap })));

  it.each(sets)("has a final state within twice the estimate, at %j", (set) => {
    for (const accuracy of [1e-4, 1e-5, 1e-7]) {
      const { final, errorEstimate } = converged(solve(saturating, { set, accuracy, tolerance: accuracy / 10 }));
      expect(Math.abs(final.x / exactFinal(set) - 1)).toBeLessThanOrEqual(2 * errorEstimate + accuracy / 10);
    }
  });

  it("gets a node at the kink", () => {
    const { time } = converged(solve(saturating, { set: { T: 7, cap: 0.55 } }));
    const kink = 7 + Math.log(0.55);
    expect(Math.min(...time.map((t) => Math.abs(t - kink)))).toBeLessThan(0.05 * (7 / time.length));
  });
});
