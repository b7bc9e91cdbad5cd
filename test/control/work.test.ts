import { expect, it } from "vitest";
import { simulate, solve } from "../../src/index.js";
import { converged, fixture } from "./support.js";

// Results are the same on every machine, so these counts show a slowdown without a clock.
// A change that lowers one should lower it here too. Wetland's move by a quarter with any change in rounding.
it.each([
  ["papers/toxic-fishery", 11, 200, 2, 400],
  ["papers/pesticides", 14, 1600, 3, 800],
  ["papers/sundarbans", 14, 200, 2, 100],
  ["papers/wetland", 107, 800, 24, 200],
  ["papers/delayed-toxicant", 29, 800, 14, 800],
  ["problems/timber", 66, 200, 18, 100],
  ["problems/bryson-denham", 44, 100, 16, 100],
  ["problems/drug-displacement", 61, 200, 17, 100],
])("%s takes the work that it did", (name, iterations, steps, finePasses, simulatedSteps) => {
  const model = fixture(name);
  expect(converged(solve(model))).toMatchObject({ iterations, steps });
  const { history } = converged(solve(model, { steps: 1000 }));
  expect(history.filter((entry) => entry.steps === 1000)).toHaveLength(finePasses);
  expect(simulate(model).steps).toBe(simulatedSteps);
});

it("refuses a grid that memory cannot hold, and works again afterwards", () => {
  const names = Array.from({ length: 400 }, (_, i) => `x${i}`);
  const wide = {
    states: Object.fromEntries(names.map((name) => [name, 1])),
    equations: Object.fromEntries(names.map((name) => [name, `-${name}`])),
    time: { end: 1 },
  };
  expect(() => simulate(wide, { steps: 2_000_000 })).toThrow(/2 GB of memory/);
  expect(simulate(wide).final.x399).toBeCloseTo(Math.exp(-1), 6);
});
