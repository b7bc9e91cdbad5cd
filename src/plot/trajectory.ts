import { badOption } from "../model/options.js";
import { succeeded } from "../output/status.js";
import type { Trajectory } from "../run/types.js";
import { type Axis, numeral } from "./axis.js";
import { checkPlot, drawFigure } from "./figure.js";
import { curve, points } from "./marks.js";
import { Naming, symbol } from "./naming.js";
import type { PlotOptions } from "./options.js";
import type { Panel } from "./panel.js";
import {
  chooseQuantities,
  groupsOf,
  labelOf,
  type Quantity,
  quantityAxis,
  type Run,
  timeAxis,
  valuesOf,
} from "./quantities.js";
import { familyOf } from "./show.js";
import { BLUE, DISTINCT_STYLES, GREY, lineStyle, ramp, type Style, VERMILION } from "./style.js";
import { joinTexts, phrase } from "./text.js";

export interface TrajectoryPlotOptions extends PlotOptions {
  /** The run without control, from `simulate`, to draw beside each state. */
  readonly baseline?: Trajectory;
  /** Any of `states`, `controls` and `costates`, or single states and controls by name. Default: states and controls. */
  readonly show?: readonly string[];
}

// With more states than this, the elements of an indexed name, or those of like size, share a panel.
const MOST_PANELS = 12;
// Of more curves than have a style of their own, this many are named.
const NAMED_SHADES = 3;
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
    quantities.length <= MOST_PANELS ? quantities.map((quantity) => [quantity]) : groupsOf(result, quantities);
  const groups = [...alone(states), ...groupsOf(result, controls), ...alone(ofKind("impulses")), ...alone(costates)];

  const compared = baseline !== undefined && states.length > 0 && states.length <= MOST_PANELS;
  const naming = new Naming(options.labels);
  const time = timeAxis(compared ? [result, baseline] : [result], naming);
  const constants = Object.entries(result.constants ?? {}).map(
    ([name, value]) => phrase`${naming.of(name)} = ${numeral(value)}`,
  );
  const failed = result.status !== undefined && !succeeded(result.status);
  return drawFigure(
    {
      description: `Against time: ${shown.map(({ name }) => name).join(", ")}`,
      panels: groups.map((group) => ({
        ...(group[0].kind === "impulses"
          ? impulsePanel(result, group[0], time, naming)
          : panel(result, group, time, naming, compared ? baseline : undefined)),
        startsRow: group[0] === costates[0],
      })),
      legend: compared
        ? [
            { label: result.costates && !failed ? "with optimal control" : "with control", colour: BLUE },
            { label: "without control", ...WITHOUT },
          ]
        : [],
      findings: constants.length > 0 ? [phrase`Chosen: ${joinTexts(constants, "; ")}`] : [],
      notes: failed ? [`This run's status is ${result.status}.`] : [],
    },
    options,
  );
}

function panel(run: Run, group: readonly Quantity[], time: Axis, naming: Naming, baseline?: Trajectory): Panel {
  const [first] = group;
  const series = group.map((quantity) => valuesOf(run, quantity));
  const styles = stylesOf(group);
  const without = baseline && first.kind === "states" ? valuesOf(baseline, first) : [];
  const y = quantityAxis(first, [...series, without], naming);
  const marks = [
    baseline && without.length > 0 ? curve({ x: baseline.time, y: without }, WITHOUT, 1.5) : null,
    ...series.map((values, i) =>
      curve({ x: run.time, y: values }, styles[i], group.length > DISTINCT_STYLES ? 1.2 : 1.8),
    ),
  ];
  if (group.length === 1) return { x: time, y, marks };

  const family = familyOf(first.name);
  const isFamily = group.every(({ name }) => familyOf(name) === family);
  const named =
    group.length <= DISTINCT_STYLES
      ? [...group.keys()]
      : Array.from({ length: NAMED_SHADES }, (_, i) => Math.round((i * (group.length - 1)) / (NAMED_SHADES - 1)));
  // Where the axis has the family's label, its elements need only their symbols.
  const nameOf = isFamily && naming.label(family) !== undefined ? symbol : (name: string) => naming.of(name);
  return {
    x: time,
    y: { ...y, label: isFamily ? labelOf({ ...first, name: family }, naming) : first.kind },
    marks,
    legend: named.map((i) => ({ label: nameOf(group[i].name), ...styles[i] })),
  };
}

function stylesOf(group: readonly Quantity[]): Style[] {
  if (group.length > DISTINCT_STYLES) {
    const shade = ramp();
    return group.map((_, i) => ({ colour: shade(i / (group.length - 1)) }));
  }
  // Blue is kept for the states, whose legend is above all the panels.
  return group.map(({ kind }, i) => ({ ...lineStyle(i), colour: lineStyle(kind === "controls" ? i + 1 : i).colour }));
}

/** A stem for each firing. */
function impulsePanel(run: Run, quantity: Quantity, time: Axis, naming: Naming): Panel {
  const x = Array.from(run.impulses?.[quantity.name].time ?? []);
  const y = valuesOf(run, quantity);
  const stems = { x: x.flatMap((at) => [at, at, Number.NaN]), y: x.flatMap((_, i) => [0, y[i], Number.NaN]) };
  const style = { colour: VERMILION };
  return {
    x: time,
    y: quantityAxis(quantity, [y], naming),
    marks: [curve(stems, style), points({ x, y }, style, 2.8)],
  };
}
