import * as Plot from "@observablehq/plot";
import { badOption, checkInteger, checkOptionNames, checkType, isMapping } from "../model/options.js";
import { type Axis, ticksOf } from "./axis.js";
import { colourBar, colourBarWidth, type LegendEntry, legend, uprightLabel } from "./legend.js";
import type { PlotOptions } from "./options.js";
import { GREY, VERMILION } from "./style.js";
import { element, moved, picture, type SvgElement, shortened, svgDocument, textWidth } from "./svg.js";

export interface Panel {
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: Plot.Markish[];
  readonly legend?: readonly LegendEntry[];
  readonly startsRow?: boolean;
}

export interface Figure {
  /** What it shows, for a reader who cannot see it. */
  readonly description: string;
  readonly panels: readonly Panel[];
  /** For all the panels. */
  readonly legend?: readonly LegendEntry[];
  readonly colourScale?: Axis;
  /** Warnings that must travel with the picture, such as that its run did not converge. */
  readonly notes?: readonly string[];
  /** Of each panel's frame. By default it follows the width. */
  readonly height?: number;
}

const NARROWEST_PANEL = 210;
const MARGIN = { top: 6, right: 14, bottom: 40 };

/** Checks what every plot takes. `fields` are those by which the result of `source` is recognised. */
export function checkPlot(
  result: unknown,
  source: string,
  fields: readonly string[],
  options: PlotOptions,
  further: readonly string[] = [],
): void {
  if (!isMapping(result) || fields.some((field) => typeof result[field] !== "object" || result[field] === null)) {
    const hint = result instanceof Promise ? "Wait for it with await." : undefined;
    throw badOption("result", `a result of ${source}`, result, hint);
  }
  checkPlotOptions(options, further);
}

export function checkPlotOptions(options: PlotOptions, further: readonly string[]): void {
  checkOptionNames(options, ["width", "title", ...further]);
  checkInteger(options.width, "width", 240, 4000);
  checkType(options.title, "title", "string");
}

/** Sets panels in a grid, under the title, the notes and the legend. */
export function drawFigure(figure: Figure, { width = 720, title }: PlotOptions): string {
  const { panels, colourScale, notes = [] } = figure;
  const nodes: SvgElement[] = [];
  let top = 6;
  const headings = [
    ...(title ? [{ text: title, "font-size": 14, "font-weight": "bold" }] : []),
    ...notes.map((text) => ({ text, "font-size": 12, fill: VERMILION })),
  ];
  for (const { text, ...style } of headings) {
    nodes.push(
      element("text", { x: 10, y: top + 14, ...style }, shortened(text, width - 20, style["font-size"] + 0.5)),
    );
    top += 21;
  }

  const room = width - (colourScale ? colourBarWidth(colourScale) : 0);
  const rows = arrange(panels, room);
  const columns = Math.max(...rows.map((row) => row.length));
  const cell = Math.floor(room / columns);
  const height = figure.height ?? Math.round(Math.min(0.55 * cell + 15, 380));
  const lefts = Array.from({ length: columns }, (_, column) =>
    Math.max(...rows.map((row) => (row[column] ? leftMargin(row[column].y, height, cell) : 0))),
  );
  const key = legend(figure.legend ?? [], width - lefts[0] - MARGIN.right);
  nodes.push(moved(lefts[0], top, key.node));
  top += key.height;

  for (const row of rows) {
    const keys = row.map((panel, i) => legend(panel.legend ?? [], cell - lefts[i] - 4));
    top += Math.max(...keys.map((each) => each.height));
    for (const [i, panel] of row.entries()) {
      const ownKey = moved(lefts[i], 2 - keys[i].height, keys[i].node);
      nodes.push(moved(i * cell, top, ...drawPanel(panel, cell, height, lefts[i]), ownKey));
    }
    if (colourScale && row === rows[0]) nodes.push(moved(room + 2, top + MARGIN.top, colourBar(colourScale, height)));
    top += height + MARGIN.top + MARGIN.bottom;
  }
  return picture(width, top + 2, title ? `${title}. ${figure.description}` : figure.description, nodes);
}

/** As few rows as fit, filled evenly. */
function arrange(panels: readonly Panel[], room: number): Panel[][] {
  const most = Math.max(1, Math.floor(room / NARROWEST_PANEL));
  const columns = Math.ceil(panels.length / Math.ceil(panels.length / most));
  const rows: Panel[][] = [];
  for (const panel of panels) {
    const last = rows.at(-1);
    if (last && last.length < columns && !panel.startsRow) last.push(panel);
    else rows.push([panel]);
  }
  return rows;
}

function verticalTicks(axis: Axis, height: number): Map<number, string> {
  return ticksOf(axis, Math.max(5, Math.round(height / 42)));
}

function leftMargin(axis: Axis, height: number, cell: number): number {
  const widest = Math.max(0, ...[...verticalTicks(axis, height).values()].map((label) => textWidth(label, 11)));
  return Math.ceil(Math.min(widest + (axis.label ? 34 : 16), cell / 2));
}

function drawPanel({ x, y, marks }: Panel, width: number, height: number, left: number): SvgElement[] {
  const inner = width - left - MARGIN.right;
  const longest = Math.max(...[...ticksOf(x, 5).values()].map((label) => textWidth(label, 11)));
  const across = ticksOf(x, Math.max(2, Math.min(8, Math.floor(inner / (longest + 18)))));
  const up = verticalTicks(y, height);
  const scale = ({ log, domain }: Axis): Plot.ScaleOptions => ({ type: log ? "log" : "linear", domain, label: null });
  const labelled = (axis: Axis, ticks: Map<number, string>, room: number): Plot.AxisOptions => ({
    tickSize: axis.categories ? 0 : 4,
    tickPadding: axis.categories ? 6 : 3,
    text: (value: number) => shortened(ticks.get(value) ?? "", room, 11),
  });
  const plot = Plot.plot({
    document: svgDocument as unknown as Document,
    width,
    height: height + MARGIN.top + MARGIN.bottom,
    marginTop: MARGIN.top,
    marginRight: MARGIN.right,
    marginBottom: MARGIN.bottom,
    marginLeft: left,
    x: scale(x),
    y: scale(y),
    marks: [
      Plot.axisX([...across.keys()], labelled(x, across, inner)),
      Plot.axisY([...up.keys()], labelled(y, up, left - 10)),
      Plot.frame({ stroke: GREY }),
      ...marks,
    ],
  }) as unknown as SvgElement;
  const parts = plot.children.filter((child) => (child as SvgElement).tagName !== "style");
  const under = { x: left + inner / 2, y: height + MARGIN.top + 32, "text-anchor": "middle" };
  return [
    element("g", { "text-anchor": "middle", "font-size": 11 }, ...parts),
    element("text", under, shortened(x.label, inner + 20)),
    uprightLabel(y.label, 20, MARGIN.top + height / 2, height),
  ];
}
