import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { answers, converged, expectRelative, fixture } from "./support.js";

describe.each(["problems", "corpus"])("%s", (folder) => {
  it.each(Object.entries(answers(`${folder}/expected`)))("%s", (name, { objective, rtol, options }) => {
    const model = fixture(`${folder}/${name}`);
    const result = converged(solve(model, options));
    expectRelative(result.objective, objective, rtol, "the objective");
    expect(result.errorEstimate).toBeLessThanOrEqual(1e-5);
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
