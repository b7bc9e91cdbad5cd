import { InputError } from "../errors.js";
import { badOption } from "../model/options.js";
import { unknownName } from "../model/suggest.js";
import { succeeded } from "../output/status.js";
import type { Trajectory } from "../run/types.js";
import { type Axis, axisOver, extent, valueAxis } from "./axis.js";
import { checkPlot, drawFigure, type Panel } from "./figure.js";
import { curve } from "./marks.js";
import type { PlotOptions } from "./options.js";
import { BLUE, DISTINCT_STYLES, GREY, lineStyle, type Style } from "./style.js";

/** A result of `simulate` or `solve`. */
export interface Run extends Trajectory {
  readonly status?: string;
  readonly costates?: Record<string, Float64Array>;
}

export interface TrajectoryPlotOptions extends PlotOptions {
  /** The run without control, from `simulate`, to draw beside each state. */
  readonly baseline?: Trajectory;
  /** Any of `states`, `controls` and `costates`, or single states and controls by name. Default: states and controls. */
  readonly show?: readonly string[];
}

/** One quantity over time. */
export interface Quantity {
  readonly kind: "states" | "controls" | "costates";
  readonly name: string;
}

// With more states than this, those of like size share a panel.
const MOST_PANELS = 12;
const WITHOUT: Style = { colour: GREY, dash: "5 3" };

/** States, controls and costates against time. */
export function plotTrajectory(result: Run, options: TrajectoryPlotOptions = {}): string {
  checkPlot(result, "simulate or solve", ["time", "states", "controls"], options, ["baseline", "show"]);
  // A model has the same three keys.
  if (!("length" in result.time))
    throw badOption("result", "a result of simulate or solve", result, "Run the model first.");
  const { baseline, show } = options;
  if (baseline !== undefined) checkPlot(baseline, "simulate as the baseline", ["time", "states"], {});
  const shown = chooseQuantities([result], show);
  const ofKind = (kind: Quantity["kind"]): Quantity[] => shown.filter((quantity) => quantity.kind === kind);
  const [states, controls, costates] = [ofKind("states"), ofKind("controls"), ofKind("costates")];
  const alone = (quantities: Quantity[]): Quantity[][] =>
    quantities.length <= MOST_PANELS ? quantities.map((quantity) => [quantity]) : bySize(result, quantities);
  const groups = [...alone(states), ...bySize(result, controls), ...alone(costates)];

  const compared = baseline !== undefined && states.length > 0 && states.length <= MOST_PANELS;
  const time = timeAxis(compared ? [result, baseline] : [result]);
  const failed = result.status !== undefined && !succeeded(result.status);
  return drawFigure(
    {
      description: `Against time: ${shown.map(labelOf).join(", ")}`,
      panels: groups.map((group) => ({
        ...panel(result, group, time, compared ? baseline : undefined),
        startsRow: group[0] === costates[0],
      })),
      legend: compared
        ? [
            { label: result.costates && !failed ? "with optimal control" : "with control", colour: BLUE },
            { label: "without control", ...WITHOUT },
          ]
        : [],
      notes: failed ? [`This run's status is ${result.status}.`] : [],
    },
    options,
  );
}

/** What `show` asks for. By default that is the states, and the controls unless they never change. */
export function chooseQuantities(runs: readonly Run[], show: readonly string[] | undefined): Quantity[] {
  const [first] = runs;
  const all = (kind: Quantity["kind"]): Quantity[] => Object.keys(first[kind] ?? {}).map((name) => ({ kind, name }));
  if (show === undefined) {
    const moves = (quantity: Quantity): boolean => {
      const [low, high] = extent(runs.map((run) => valuesOf(run, quantity)));
      return low < high;
    };
    return [...all("states"), ...(first.costates || all("controls").some(moves) ? all("controls") : [])];
  }
  if (!Array.isArray(show) || show.length === 0) throw badOption("show", 'a list such as ["states", "u"]', show);
  const kinds = (["states", "controls", "costates"] as const).filter((kind) => all(kind).length > 0);
  const named = [...all("states"), ...all("controls")];
  return [...new Set(show)].flatMap((word) => {
    const found = named.find(({ name }) => name === word) ?? kinds.filter((kind) => kind === word).flatMap(all);
    if (!Array.isArray(found) || found.length > 0) return found;
    throw new InputError(unknownName(String(word), [...kinds, ...named.map(({ name }) => name)], "show"));
  });
}

export function valuesOf(run: Run, { kind, name }: Quantity): ArrayLike<number> {
  const all = run[kind] ?? {};
  return Object.hasOwn(all, name) ? all[name] : [];
}

export function labelOf({ kind, name }: Quantity): string {
  return kind === "states" ? name : `${kind === "controls" ? "control" : "costate of"} ${name}`;
}

/** The margin keeps a jump at either end clear of the frame. */
export function timeAxis(runs: readonly Trajectory[]): Axis {
  return axisOver(
    "time",
    runs.map(({ time }) => time),
    0.015,
  );
}

/** A control is an effort, so its axis includes none at all. */
export function quantityAxis(quantity: Quantity, series: readonly ArrayLike<number>[]): Axis {
  return valueAxis(labelOf(quantity), quantity.kind === "controls" ? [...series, [0]] : series);
}

/** Groups the quantities that can be read off one axis. One that is zero throughout fits any. */
function bySize(run: Run, quantities: readonly Quantity[]): Quantity[][] {
  const groups: { size: number; members: Quantity[] }[] = [];
  for (const quantity of quantities) {
    const size = Math.max(...extent([valuesOf(run, quantity), [0]]).map(Math.abs));
    const fits = groups.find(
      (group) =>
        group.members.length < DISTINCT_STYLES &&
        (size * group.size === 0 || Math.abs(Math.log(size / group.size)) <= Math.log(20)),
    );
    if (fits) {
      fits.members.push(quantity);
      fits.size ||= size;
    } else groups.push({ size, members: [quantity] });
  }
  return groups.map(({ members }) => members);
}

function panel(run: Run, group: readonly Quantity[], time: Axis, baseline: Trajectory | undefined): Panel {
  const [first] = group;
  const series = group.map((quantity) => valuesOf(run, quantity));
  // Blue is kept for the states, whose legend is above all the panels.
  const style = (i: number): Style => ({
    ...lineStyle(i),
    colour: lineStyle(first.kind === "controls" ? i + 1 : i).colour,
  });
  const without = baseline && first.kind === "states" ? valuesOf(baseline, first) : [];
  return {
    x: time,
    y: { ...quantityAxis(first, [...series, without]), ...(group.length > 1 && { label: first.kind }) },
    marks: [
      baseline && without.length > 0 ? curve({ x: baseline.time, y: without }, WITHOUT, 1.5) : null,
      ...series.map((y, i) => curve({ x: run.time, y }, style(i))),
    ],
    legend: group.length > 1 ? group.map(({ name }, i) => ({ label: name, ...style(i) })) : [],
  };
}
