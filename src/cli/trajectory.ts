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

/** A summary lists this many times, and leaves the rest to `-o` and `--json`. */
const MOST_LISTED = 20;

/** For a run whose series are at times that the user chose, which need not include its end. */
export function formatSeries({ time, states, controls, final }: Run): string {
  const series = [...Object.entries(states), ...Object.entries(controls)];
  const table = formatTable([
    ["t", ...series.map(([name]) => name)],
    ...Array.from(time.subarray(0, MOST_LISTED), (t, k) => [formatNumber(t), ...series.map(([, values]) => values[k])]),
    ["final", ...Object.values(final), ...Object.keys(controls).map(() => "")],
  ]);
  return time.length > MOST_LISTED
    ? `${table}\n${count(time.length - MOST_LISTED, "more time")} left out: use -o or --json.`
    : table;
}

export function formatEvents({ events }: Run): string | false {
  const lines = [...new Set(events.map(({ event }) => event))]
    .sort((a, b) => a - b)
    .map((index) => {
      const times = events.filter(({ event }) => event === index).map(({ time }) => formatNumber(time));
      const shown = times.length > 4 ? [...times.slice(0, 3), "...", times.at(-1)] : times;
      return `Event ${index} fired ${count(times.length, "time")}, at t = ${shown.join(", ")}`;
    });
  return lines.length > 0 && lines.join("\n");
}
