import type { SimulateResult, SolveResult, Trajectory } from "../control/types.js";
import { count, formatNumber, formatTable } from "./format.js";
import type { Columns } from "./serialize.js";

type Run = SimulateResult | SolveResult;

/** One row for each time. The first heading is `t`, which no model may use, if the model has a name `time`. */
export function trajectoryColumns({
  time,
  states,
  controls,
  costates = {},
}: Trajectory & Partial<Pick<SolveResult, "costates">>): Columns {
  const series = { ...states, ...controls };
  return {
    [Object.hasOwn(series, "time") ? "t" : "time"]: time,
    ...series,
    ...Object.fromEntries(Object.entries(costates).map(([name, values]) => [`costates.${name}`, values])),
  };
}

/** The least and the greatest of the values that are numbers. */
export function extent(values: Float64Array): [number, number] {
  const numbers = values.filter((value) => !Number.isNaN(value)).sort();
  return [numbers[0] ?? NaN, numbers.at(-1) ?? NaN];
}

/** How a run ended and, if badly, why. */
export function formatStatus(name: string, run: Run, details: readonly string[] = []): string {
  const error = Number.isFinite(run.errorEstimate) ? [`grid error ${formatNumber(run.errorEstimate, 2)}`] : [];
  const status = `${name}: ${run.status} (${[...details, count(run.steps, "step"), ...error].join(", ")})`;
  return run.message ? `${status}\n${run.message}` : status;
}

export function formatStates({ time, states, final }: Run): string {
  return formatTable([
    ["state", `t = ${formatNumber(time[0])}`, `t = ${formatNumber(time.at(-1))}`, "least", "greatest"],
    ...Object.entries(states).map(([name, values]) => [name, values[0], final[name], ...extent(values)]),
  ]);
}
