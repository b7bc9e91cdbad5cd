import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { answers, converged, expectRelative, fixture } from "./support.js";
import { inUnits } from "./units.js";

const SEED = 20_240_611;
/** Each takes a second or more. `ECOSWEEP_ALL_UNITS=1` includes them. */
const SLOW =
  /^(delayed-cstr|delay-mixed-constraint|delayed-harvest-floor|delayed-logistic-linear|fleet-investment|fuller|robbins|hepatitis-b-delay)$/;

/** Never a power of two, which would leave even the rounding as it was. */
const unit = fc.integer({ min: -900, max: 900 }).map((hundredths) => 10 ** (hundredths / 100 + 0.003));
const unitsOf = (names) => fc.record(Object.fromEntries(Object.keys(names).map((name) => [name, unit])));

describe.each(["problems", "corpus"])("in other units, each of the %s has the same answer:", (folder) => {
  const entries = Object.entries(answers(`${folder}/expected`));
  const chosen = entries.filter(([name]) => process.env.ECOSWEEP_ALL_UNITS || !SLOW.test(name));

  it.each(chosen)("%s", (name, { objective, rtol, options }) => {
    const model = fixture(`${folder}/${name}`);
    const units = fc.record({ variables: unitsOf({ ...model.states, ...model.controls }), time: unit, cost: unit });
    const seed = SEED + entries.findIndex(([other]) => other === name);
    const [drawn] = fc.sample(fc.noBias(units), { seed, numRuns: 1 });
    const result = converged(solve(inUnits(model, drawn), options));
    expectRelative(result.objective / drawn.cost, objective, rtol, `the objective in ${JSON.stringify(drawn)}`);
    expect(result.errorEstimate).toBeLessThanOrEqual(1e-5);
  });
});
