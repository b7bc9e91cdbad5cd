import { evaluateValues, overrideVector, resolveValues, type Values } from "../compile/values.js";
import { InputError } from "../errors.js";
import { Detail, Summary } from "../layout/index.js";
import type { CheckedModel, Measure, Overrides } from "../model/types.js";
import { isSet, kernelSettings } from "../run/options.js";
import { readRun, rounded } from "../run/outcome.js";
import { statusOf } from "../run/rows.js";
import { evaluateFormulas, isTable, packTable, readFormulas } from "../run/schedule.js";
import type { ControlTable } from "../run/types.js";
import { kernelFor } from "../runtime/cache.js";
import type { SimulateOptions, SimulateResult } from "./types.js";

/** Simulates a model that has no measures of its own, and takes `measures` of the run. */
export function simulateChecked(
  model: CheckedModel,
  options: SimulateOptions,
  measures: readonly Measure[],
): SimulateResult & { measures: number[] } {
  const settings = kernelSettings(false, options, Detail.Trajectory);
  const { schedule } = options;
  const given = schedule && isTable(schedule) ? schedule : undefined;
  const table = given && packTable(model, given, "schedule");
  const formulas = schedule === undefined || given ? [] : readFormulas(model, schedule, "schedule", true);
  overrideVector(model, options.set);
  const set = given ? withTable(model, given, options.set) : options.set;
  const values = resolveValues(model, set);
  for (const [name] of formulas) {
    if (isSet(set, name))
      throw new InputError({
        code: "bad-option",
        path: `schedule.${name}`,
        message: "this control is also held at a value by set",
      });
  }

  const kernel = kernelFor(model, { controls: table ? "tabulated" : "held", schedule: formulas, measures });
  const { summaries, parts } = kernel.run({ settings, inputs: [...overrideVector(model, set), 0], table });
  const run = readRun(model, summaries, parts[0] ?? {}, values, settings);
  if (formulas.length > 0) {
    const states = model.states.map(({ name }) => run.states[name]);
    run.controls = { ...run.controls, ...evaluateFormulas(model, formulas, values, run.time, states) };
  }
  // Without the held values, which would stand in for the bounds.
  const unheld = Object.entries(set ?? {}).filter(([name]) => !Object.hasOwn(run.controls, name));
  run.warnings.push(
    ...brokenBounds(model, run.controls, evaluateValues(model, overrideVector(model, Object.fromEntries(unheld)))),
  );
  if (values.earliestEnd < values.end)
    run.warnings.push(
      `The final time is free, so this runs to the latest, ${rounded(values.end)}. Set time.end to choose another.`,
    );
  const status = statusOf(summaries[Summary.Outcome]);
  const measured = summaries.subarray(Summary.Length + model.states.length);
  return {
    status: status === "success" ? "ok" : status === "not-converged" ? status : "diverged",
    ...run,
    measures: measures.map(({ reduction }, i) => (reduction === "minimum" ? 0 - measured[i] : measured[i])),
  };
}

/** A table settles a free final time, and must cover the horizon. */
function withTable(model: CheckedModel, { time, controls }: ControlTable, set: Overrides = {}): Overrides {
  const last = time[time.length - 1];
  const settled = model.earliestEnd && !isSet(set, "time.end") ? { ...set, "time.end": last } : set;
  const { start, end, controls: limits } = resolveValues(model, settled);
  const slack = 1e-9 * (end - start);
  if (time[0] > start + slack || last < end - slack) {
    const message = `it runs from ${rounded(time[0])} to ${rounded(last)}, but the model from ${rounded(start)} to ${rounded(end)}`;
    throw new InputError({ code: "bad-schedule", path: "schedule.time", message, hint: "Extend it, or set time.end." });
  }
  for (const [i, { name }] of model.controls.entries()) {
    if (
      !isSet(set, name) ||
      !Object.hasOwn(controls, name) ||
      Array.from(controls[name] ?? []).every((value) => value === limits[i].idle)
    )
      continue;
    throw new InputError({
      code: "bad-option",
      path: `schedule.controls.${name}`,
      message: "this control is also held at another value by set",
    });
  }
  return settled;
}

function brokenBounds(model: CheckedModel, controls: Record<string, Float64Array>, values: Values): string[] {
  return model.controls.flatMap(({ name }, i) => {
    const { min, max } = values.controls[i];
    const outside = controls[name].find((value) => Math.max(min - value, value - max) > 1e-12 * Math.abs(value));
    return outside === undefined
      ? []
      : `${name} reaches ${rounded(outside)}, outside its bounds of ${min} and ${max}. It was used as given.`;
  });
}
