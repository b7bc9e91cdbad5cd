import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { answers, converged, expectRelative, fixture } from "./support.js";

/** An estimate is no bound, but the true error must not be many times as large. */
const LATITUDE = 3;
/** The estimate is of the grid's error. The optimiser adds its own: a tenth of its tolerance on the residual at most. */
const OPTIMISER_ERROR = 1e-7;

describe.each(["problems", "corpus"])("%s", (folder) => {
  it.each(Object.entries(answers(`${folder}/expected`)))("%s", (name, { objective, uncertainty, rtol, options }) => {
    const model = fixture(`${folder}/${name}`);
    const result = converged(solve(model, options));
    expectRelative(result.objective, objective, rtol, "the objective");
    expect(result.errorEstimate).toBeLessThanOrEqual(1e-5);
    const claimed = LATITUDE * result.errorEstimate + OPTIMISER_ERROR + uncertainty;
    expectRelative(result.objective, objective, claimed, `with an estimate of ${result.errorEstimate}, the objective`);
    for (const [control, { min = -Infinity, max = Infinity }] of Object.entries(model.controls ?? {})) {
      expect(result.controls[control].filter((value) => value < min || value > max)).toHaveLength(0);
    }
    const series = [result.states, result.controls, result.costates, result.switchingFunction].flatMap(Object.values);
    for (const values of series) {
      expect(values).toHaveLength(result.time.length);
      expect(values.every(Number.isFinite)).toBe(true);
    }
  });
});
