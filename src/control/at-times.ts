import { mapSeries, Resampler } from "../run/times.js";
import type { SolveResult } from "./types.js";

/** The result with its series at other times. Its switches, impulses and other optima keep their own. */
export function atTimes(result: SolveResult, times: Float64Array): SolveResult {
  const resampler = new Resampler(result.time, times);
  const smooth = (values: Float64Array): Float64Array => resampler.smooth(values);
  const straight = (values: Float64Array): Float64Array => resampler.straight(values);
  return {
    ...result,
    time: times,
    states: mapSeries(result.states, smooth),
    controls: mapSeries(result.controls, straight),
    costates: mapSeries(result.costates, smooth),
    switchingFunction: mapSeries(result.switchingFunction, straight),
    constraints: result.constraints.map((one) => (one.density ? { ...one, density: straight(one.density) } : one)),
  };
}
