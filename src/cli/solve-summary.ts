import type { SolveResult } from "../control/types.js";
import type { Model } from "../model/types.js";
import { count } from "../output/count.js";
import { extent } from "../run/trajectory.js";
import { abridged, abridgedRows } from "./abridge.js";
import { formatNumber, formatTable, formatWarnings, paragraphs } from "./format.js";
import { formatSeries, formatStates, formatStatus } from "./trajectory.js";

/** Longer lists are cut short. `--json` has them whole. */
const LISTED = 8;
const LISTED_IMPULSES = 12;

/** `set` is what the solve was given, and may hold controls. */
export function solveSummary(
  name: string,
  model: Model,
  result: SolveResult,
  set: object = {},
  hasTimes = false,
): string {
  const residual = Number.isFinite(result.residual) ? [`residual ${formatNumber(result.residual, 2)}`] : [];
  return paragraphs(
    formatStatus(name, result, [count(result.iterations, "iteration"), ...residual]),
    formatObjective(
      model,
      hasTimes ? { ...result, time: result.optima[0]?.time ?? new Float64Array(0) } : result,
      Object.keys(set).some((key) => Object.hasOwn(result.controls, key)),
    ),
    hasTimes ? formatSeries(result) : paragraphs(formatStates(result, model), formatControls(result)),
    formatConstants(result),
    formatImpulses(result),
    formatStructure(result),
    formatConstraints(result),
    formatOptima(result),
    formatWarnings(result.warnings),
  );
}

function formatObjective(
  model: Model,
  { status, objective, baseline, time, constraints }: SolveResult,
  holdsControls: boolean,
): string | false {
  if (!Number.isFinite(objective)) return false;
  const aim = status === "converged" ? `${model.objective?.sense}d` : "not an optimum";
  const aside = constraints.length > 0 ? " and the constraints ignored" : "";
  const which = holdsControls ? "the free controls" : "the controls";
  const idle = Number.isFinite(baseline) ? `, against ${formatNumber(baseline)} with ${which} idle${aside}` : "";
  const end = typeof model.time.end === "object" ? `\nFinal time ${formatNumber(time.at(-1))}` : "";
  return `Objective ${formatNumber(objective)} (${aim})${idle}${end}`;
}

function formatControls({ time, controls, constants, impulses }: SolveResult): string | false {
  const series = Object.entries(controls).filter(([name]) => !Object.hasOwn({ ...constants, ...impulses }, name));
  const rows = series.map(([name, values]) => {
    const numbers = [values[0], values[values.length - 1], ...extent(values), mean(time, values)];
    return [name, ...numbers.map((value) => Number(value?.toPrecision(4)))];
  });
  return (
    rows.length > 0 && formatTable([["control", "first", "last", "least", "greatest", "mean"], ...abridgedRows(rows)])
  );
}

function formatConstants({ constants }: SolveResult): string | false {
  const rows = Object.entries(constants);
  return rows.length > 0 && formatTable([["constant", "value"], ...abridgedRows(rows)]);
}

function formatImpulses({ impulses }: SolveResult): string | false {
  const rows = shownOf(Object.keys(impulses)).flatMap((name) => {
    if (!name) return [["..."]];
    const { time, values } = impulses[name];
    const more = time.length > LISTED_IMPULSES ? [[`and ${time.length - LISTED_IMPULSES} more`, "", ""]] : [];
    return [...Array.from(time.slice(0, LISTED_IMPULSES), (at, i) => [name, at, values[i]]), ...more];
  });
  return rows.length > 0 && formatTable([["impulse", "time", "value"], ...rows]);
}

/** Of names that each take several lines. */
function shownOf(names: readonly string[]): (string | undefined)[] {
  return abridged(names, (name) => name, LISTED / 2).flat();
}

/** Exact, since controls are linear between their times. */
function mean(time: Float64Array, values: Float64Array): number {
  let area = 0;
  for (let i = 1; i < time.length; i++) area += ((values[i - 1] + values[i]) / 2) * (time[i] - time[i - 1]);
  return area / (time[time.length - 1] - time[0]);
}

function formatStructure({ switches, singularIntervals }: SolveResult): string {
  const short = (value: number): string => formatNumber(value, 4);
  const active = Object.keys(switches).filter((name) => switches[name].length + singularIntervals[name].length > 0);
  const lines = shownOf(active).flatMap((name) => {
    if (!name) return "...";
    const events = [
      ...switches[name].map(({ time, from, to }) => ({
        time,
        text: `${name} jumps from ${short(from)} to ${short(to)} at t = ${formatNumber(time)}`,
      })),
      ...singularIntervals[name].map(({ from, to }) => ({
        time: from,
        text: `${name} is singular from t = ${short(from)} to ${short(to)}`,
      })),
    ].sort((a, b) => a.time - b.time);
    const more = events.length > LISTED ? [`and ${events.length - LISTED} more for ${name}`] : [];
    return [...events.slice(0, LISTED).map(({ text }) => text), ...more];
  });
  return lines.join("\n");
}

function formatConstraints({ constraints }: SolveResult): string | false {
  const rows = constraints.map(({ constraint, kind, violation, multiplier }) => [
    constraint,
    kind,
    Number(violation.toPrecision(2)),
    multiplier,
  ]);
  return rows.length > 0 && formatTable([["constraint", "kind", "violation", "multiplier"], ...abridgedRows(rows)]);
}

function formatOptima({ optima }: SolveResult): string | false {
  if (optima.length === 1 && optima[0].count > 1) return `${optima[0].count} starts converged, all to this optimum.`;
  const rows = optima.slice(0, LISTED).map((optimum) => [optimum.objective, optimum.count]);
  const lead = `The starts disagreed: ${optima.length} distinct optima, of which the first is shown above. To look for more, raise --starts.`;
  return optima.length > 1 && `${lead}\n${formatTable([["objective", "starts"], ...rows])}`;
}
