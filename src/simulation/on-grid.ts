import { refuseCrowdedEvents } from "../compile/jumps.js";
import { overrideVector } from "../compile/values.js";
import { Detail, Summary } from "../layout/index.js";
import { kernelSettings } from "../run/options.js";
import { readRun } from "../run/outcome.js";
import { statusOf } from "../run/rows.js";
import { evaluateFormulas } from "../run/schedule.js";
import { mapSeries, Resampler } from "../run/times.js";
import type { Trajectory } from "../run/types.js";
import { kernelFor } from "../runtime/cache.js";
import type { Simulated, Simulation } from "./types.js";

/** By RK4, on a fixed grid or on one that is halved until it is accurate. */
export function simulateOnGrid({
  model,
  options,
  set,
  values,
  table,
  formulas,
  measures,
  times,
}: Simulation): Simulated {
  const settings = kernelSettings(false, options, Detail.Trajectory);
  refuseCrowdedEvents(model, values);
  const kernel = kernelFor(model, { controls: table ? "tabulated" : "held", schedule: formulas, measures });
  const { summaries, parts } = kernel.run({ settings, inputs: [...overrideVector(model, set), 0], table });
  const run = readRun(model, summaries, parts[0] ?? {}, values, settings);
  const withFormulas = ({ time, states, controls }: Trajectory): Trajectory => {
    const columns = model.states.map(({ name }) => states[name]);
    const scheduled = formulas.length > 0 ? evaluateFormulas(model, formulas, values, time, columns) : {};
    return { time, states, controls: { ...controls, ...scheduled } };
  };
  const atTimes = (time: Float64Array): Trajectory => {
    const resampler = new Resampler(run.time, time);
    const states = mapSeries(run.states, (series) => resampler.smooth(series));
    return withFormulas({ time, states, controls: mapSeries(run.controls, (series) => resampler.straight(series)) });
  };
  const status = statusOf(summaries[Summary.Outcome]);
  const measured = summaries.subarray(Summary.Length + model.states.length);
  return {
    status: status === "success" ? "ok" : status === "not-converged" ? status : "diverged",
    ...run,
    ...withFormulas(run),
    measures: measures.map(({ reduction }, i) => (reduction === "minimum" ? 0 - measured[i] : measured[i])),
    atTimes: times && atTimes(times),
  };
}
