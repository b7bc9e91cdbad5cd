import type { SensitivityResult } from "../sensitivity/types.js";
import { numeral } from "./axis.js";
import { type Bar, barPanel, barsHeight } from "./bars.js";
import { checkPlot, drawFigure } from "./figure.js";
import type { LegendEntry } from "./legend.js";
import { Naming } from "./naming.js";
import type { PlotOptions } from "./options.js";
import { chooseNames } from "./show.js";
import { AMBER, BLUE, INK, PALE, VERMILION } from "./style.js";
import { phrase } from "./text.js";

export interface SensitivityPlotOptions extends PlotOptions {
  /** The varied names to draw. Default: the forty with the largest indices. */
  readonly show?: readonly string[];
}

const MOST_NAMES = 40;
const SIGNIFICANCE = 0.05;

/** Sensitivity indices as bars, the largest first. */
export function plotSensitivity(result: SensitivityResult, options: SensitivityPlotOptions = {}): string {
  checkPlot(result, "sensitivity", ["indices"], options, ["show"]);
  const naming = new Naming(options.labels);
  const wanted = chooseNames(options.show, Object.keys(result.indices), "name");
  const all = barsOf(result).filter(({ name }) => wanted.includes(name));
  const size = (bars: readonly Omit<Bar, "at">[]): number => Math.abs(bars[bars.length - 1].value) || 0;
  const shown = all.sort((a, b) => size(b.bars) - size(a.bars)).slice(0, MOST_NAMES);
  const each = result.analysis === "sobol" ? 2 : 1;
  const thickness = 0.76 / each;
  const bars = shown.flatMap(({ bars }, i) =>
    bars.map((bar, j) => ({ ...bar, at: i + (j - (each - 1) / 2) * thickness })),
  );

  const index = { prcc: "partial rank correlation with", sobol: "share of the variance of", local: "elasticity of" };
  const label = phrase`${index[result.analysis]} ${naming.of(result.of)}`;
  const names = shown.map(({ name }) => name);
  return drawFigure(
    {
      description: `The ${index[result.analysis]} ${result.of}, for ${names.join(", ")}`,
      panels: [
        barPanel(
          shown.length < all.length ? phrase`${label} (largest ${`${shown.length} of ${all.length}`})` : label,
          names.map((name) => naming.of(name)),
          bars,
          thickness,
        ),
      ],
      height: barsHeight(shown.length, each),
      legend: legendOf(result.analysis),
      notes: result.failed > 0 ? [`${result.failed} of ${result.rows} rows did not succeed, and are left out.`] : [],
    },
    options,
  );
}

function barsOf(result: SensitivityResult): { name: string; bars: Omit<Bar, "at">[] }[] {
  const bar = (value: number, colour = value < 0 ? VERMILION : BLUE, interval?: [number, number]): Omit<Bar, "at"> => ({
    value,
    colour,
    interval,
    text: numeral(value, 3),
  });
  return Object.entries<SensitivityResult["indices"][string]>(result.indices).map(([name, index]) => {
    if ("elasticity" in index) return { name, bars: [bar(index.elasticity)] };
    if ("prcc" in index) return { name, bars: [bar(index.prcc, index.pValue < SIGNIFICANCE ? undefined : PALE)] };
    return {
      name,
      bars: [bar(index.first, BLUE, index.firstInterval), bar(index.total, AMBER, index.totalInterval)],
    };
  });
}

function legendOf(analysis: SensitivityResult["analysis"]): LegendEntry[] {
  const square = (label: string, colour: string): LegendEntry => ({ label, colour, symbol: "square" });
  if (analysis === "sobol") {
    return [square("first order", BLUE), square("total", AMBER), { label: "95% interval", colour: INK }];
  }
  if (analysis === "local") return [];
  // The side of a bar shows its sign, so in grey print only the pale ones need a key.
  return [square(`not significant (p ≥ ${SIGNIFICANCE})`, PALE)];
}
