import type { SolveResult } from "../control/types.js";
import { count } from "../output/count.js";
import { extent } from "../run/trajectory.js";
import type { SimulateResult } from "../simulation/types.js";
import { formatNumber, formatTable } from "./format.js";

type Run = SimulateResult | SolveResult;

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
