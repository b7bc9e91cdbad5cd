import { InputError } from "../errors.js";
import { checkChoice } from "../model/options.js";
import type { StrategiesResult, Strategy } from "../strategies/types.js";
import { byCost, harmOf, strategyName } from "../strategies/wording.js";
import { type Axis, axisOver, numeral, shareOf } from "./axis.js";
import { barPanel, barsHeight } from "./bars.js";
import { checkPlot, drawFigure, type Figure } from "./figure.js";
import type { LegendEntry } from "./legend.js";
import { curve, labels, points, type Series } from "./marks.js";
import { Naming, symbol } from "./naming.js";
import type { PlotOptions } from "./options.js";
import { BLUE, GREY, PALE, VERMILION } from "./style.js";
import { joinTexts, phrase, type Text, textWidth } from "./text.js";

export interface StrategiesPlotOptions extends PlotOptions {
  /** Default: the cost-effectiveness plane if the result has a cost and an effect, else the ranking. */
  readonly show?: "ranking" | "cost-effectiveness";
}

const MOST_BARS = 32;

/** The strategies ranked by what they gain, or placed by cost and effect. */
export function plotStrategies(result: StrategiesResult, options: StrategiesPlotOptions = {}): string {
  checkPlot(result, "strategies", ["strategies"], options, ["show"]);
  checkChoice(options.show, "show", ["ranking", "cost-effectiveness"]);
  const { show = result.cost === undefined ? "ranking" : "cost-effectiveness", width = 720 } = options;
  if (show === "ranking") return drawFigure(ranking(result), options);
  if (result.cost !== undefined) return drawFigure(plane(result, width, new Naming(options.labels)), options);
  throw new InputError({ code: "bad-option", path: "show", message: "the strategies were given no cost and effect" });
}

/** By their symbols, since labels would be too long beside a point. */
function nameOf(controls: readonly string[]): Text {
  return controls.length > 0 ? joinTexts(controls.map(symbol), " + ") : strategyName(controls);
}

function effectLabel(effect: string, naming: Naming): Text {
  const harm = harmOf(effect);
  return harm ? phrase`averted: ${naming.of(harm)}` : phrase`gained over no control: ${naming.of(effect)}`;
}

function ranking({ strategies, baseline }: StrategiesResult): Figure {
  const shown = strategies.slice(0, MOST_BARS);
  const relative = Number.isFinite(baseline);
  const bars = shown.map(({ status, gain, objective }, at) => {
    const value = relative ? gain : objective;
    return status === "converged"
      ? { at, value, colour: BLUE, text: numeral(value) }
      : { at, value: 0, colour: PALE, text: status };
  });
  const label = relative ? `gain in the objective over no control (${numeral(baseline, 6)})` : "objective";
  const part = shown.length < strategies.length ? `, best ${shown.length} of ${strategies.length}` : "";
  return {
    description: "Strategies, best first",
    panels: [
      barPanel(
        label + part,
        shown.map(({ controls }) => nameOf(controls)),
        bars,
      ),
    ],
    height: barsHeight(shown.length),
  };
}

function plane({ strategies, cost, effect }: StrategiesResult, width: number, naming: Naming): Figure {
  const ranked = byCost(strategies);
  const place = (some: readonly Strategy[]): Series => ({
    x: some.map((each) => each.addedEffect ?? Number.NaN),
    y: some.map((each) => each.cost ?? Number.NaN),
  });
  const frontier = ranked.filter((each) => !each.dominated && !each.extendedlyDominated);
  const kinds: [LegendEntry, Strategy[]][] = [
    [{ label: "on the frontier", colour: BLUE, symbol: "circle" }, frontier],
    [
      { label: "extendedly dominated", colour: VERMILION, symbol: "triangle" },
      ranked.filter((each) => each.extendedlyDominated),
    ],
    [{ label: "dominated", colour: GREY, symbol: "square", hollow: true }, ranked.filter((each) => each.dominated)],
  ];
  const x = axisOver(effectLabel(effect as string, naming), [place(ranked).x], 0.08);
  const y = axisOver(phrase`cost: ${naming.of(cost as string)}`, [place(ranked).y], 0.08);
  const height = Math.round(Math.min(0.6 * width, 400));
  const names = spread(
    kinds.flatMap(([, some]) => some),
    x,
    y,
    width - 70,
    height,
  ).map(({ strategy, ...offset }) => labels(place([strategy]), [nameOf(strategy.controls)], offset));
  const left = strategies.length - ranked.length;
  return {
    description: "The cost of each strategy against the effect that it adds to no control",
    panels: [
      {
        x,
        y,
        marks: [
          curve(place(frontier), { colour: BLUE }, 1.3),
          ...names,
          ...kinds.map(([style, some]) => points(place(some), style)),
        ],
      },
    ],
    height,
    legend: kinds.filter(([, some]) => some.length > 0).map(([entry]) => entry),
    notes:
      left > 0
        ? [`${left} of ${strategies.length} strategies did not converge or are infeasible, and are left out.`]
        : [],
  };
}

interface Placement {
  readonly strategy: Strategy;
  readonly dx: number;
  readonly dy: number;
}

/** Gives each name the first free spot around its point. A name with none is left out. */
function spread(strategies: readonly Strategy[], x: Axis, y: Axis, width: number, height: number): Placement[] {
  const spots = strategies.map(({ addedEffect = 0, cost = 0 }) => [
    width * shareOf(x, addedEffect),
    height * (1 - shareOf(y, cost)),
  ]);
  const taken = spots.map(([left, top]) => ({ left, top, half: 3 }));
  return strategies.flatMap((strategy, i) => {
    const half = textWidth(nameOf(strategy.controls), 11) / 2;
    for (const dy of [0, 12, -12, 24, -24]) {
      for (const dx of [half + 8, -half - 8]) {
        const box = { left: spots[i][0] + dx, top: spots[i][1] + dy, half };
        const outside = box.left < half || box.left > width - half || box.top < 6 || box.top > height - 6;
        const hits = taken.some(
          (other) => Math.abs(other.left - box.left) < other.half + half && Math.abs(other.top - box.top) < 11,
        );
        if (outside || hits) continue;
        taken.push(box);
        return { strategy, dx, dy };
      }
    }
    return [];
  });
}
