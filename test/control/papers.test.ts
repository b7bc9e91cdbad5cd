import { describe, expect, it } from "vitest";
import { resolveValues } from "../../src/compile/values.js";
import { simulate, solve } from "../../src/index.js";
import { checkModel } from "../../src/model/check.js";
import { answers, converged, expectRelative, expectWithin, fixture, valueAt } from "./support.js";

const labelled = (cases) => cases.map((entry) => [`${entry.active ?? ""} ${JSON.stringify(entry.parameters)}`, entry]);

describe.each(Object.entries(answers("papers/reference").models))("%s", (name, reference) => {
  const model = fixture(`papers/${name}`);

  it.each(labelled(reference.simulations))("simulates%s", (_, { parameters, time, final, objective }) => {
    const result = simulate(model, { set: { ...parameters, "time.end": time } });
    expect(result.status).toBe("ok");
    for (const [i, state] of reference.states.entries())
      expectRelative(result.final[state], final.value[i], 1e-5, state);
    expectRelative(result.objective, objective.value, 1e-5, "the objective");
  });

  it.each(labelled(reference.optimal))(
    "optimises %s",
    (_, { parameters, active, objective, times, controls, switches }) => {
      const result = converged(solve(model, { set: parameters, controls: active }));
      expectRelative(result.objective, objective.value, 1e-5, "the objective");
      const bounds = resolveValues(checkModel(model), parameters).controls;
      for (const [i, control] of reference.controls.entries()) {
        const range = bounds[i].max - bounds[i].min;
        expect(range).toBeLessThan(Infinity);
        for (const [k, time] of times.entries()) {
          const value = valueAt(result.time, result.controls[control], time);
          expectWithin(value, controls.value[i][k], 0.01 * range, `${control}(${time})`);
        }
      }
      if (!switches) return;
      const found = result.switches[active[0]];
      expect(found).toHaveLength(switches.value.length);
      for (const [k, { time }] of found.entries()) expectWithin(time, switches.value[k], switches.tol[k], "a switch");
      expect(result.singularIntervals[active[0]]).toEqual([{ from: found[0].time, to: found[1].time }]);
    },
  );

  // The reference also waits for the states and costates to settle, so the counts are near but not equal.
  it("repeats the textbook sweep, in success or failure", () => {
    const { sweep } = reference.optimal[0];
    const result = solve(model, { method: "classic", steps: 1000 });
    if (sweep.status === "converged") {
      expectRelative(converged(result).objective, sweep.objective, 1e-6);
      expectWithin(result.iterations, sweep.iterations, 0.3 * sweep.iterations + 1, "the count of iterations");
    } else {
      expect(result.status).toBe(sweep.status === "overflow" ? "diverged" : "not-converged");
      expect(result.message).toMatch(/auto/);
    }
  });
});
