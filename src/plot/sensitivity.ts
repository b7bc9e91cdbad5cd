import type { SensitivityResult } from "../sensitivity/types.js";
import { numeral } from "./axis.js";
import { type Bar, barPanel, barsHeight } from "./bars.js";
import { checkPlot, drawFigure } from "./figure.js";
import type { LegendEntry } from "./legend.js";
import type { PlotOptions } from "./options.js";
import { BLUE, INK, PALE, VERMILION } from "./style.js";

const MOST_NAMES = 40;
const SIGNIFICANCE = 0.05;

/** Sensitivity indices as bars, the largest first. */
export function plotSensitivity(result: SensitivityResult, options: PlotOptions = {}): string {
  checkPlot(result, "sensitivity", ["indices"], options);
  const all = barsOf(result);
  const size = (bars: readonly Omit<Bar, "at">[]): number => Math.abs(bars[bars.length - 1].value) || 0;
  const shown = all.sort((a, b) => size(b.bars) - size(a.bars)).slice(0, MOST_NAMES);
  const each = result.analysis === "sobol" ? 2 : 1;
  const thickness = 0.76 / each;
  const bars = shown.flatMap(({ bars }, i) =>
    bars.map((bar, j) => ({ ...bar, at: i + (j - (each - 1) / 2) * thickness })),
  );

  const index = { prcc: "partial rank correlation with", sobol: "share of the variance of", local: "elasticity of" };
  const label = `${index[result.analysis]} ${result.of}`;
  const names = shown.map(({ name }) => name);
  return drawFigure(
    {
      description: `The ${label}, for ${names.join(", ")}`,
      panels: [
        barPanel(
          shown.length < all.length ? `${label} (largest ${shown.length} of ${all.length})` : label,
          names,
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
      bars: [bar(index.first, BLUE, index.firstInterval), bar(index.total, VERMILION, index.totalInterval)],
    };
  });
}

function legendOf(analysis: SensitivityResult["analysis"]): LegendEntry[] {
  const square = (label: string, colour: string): LegendEntry => ({ label, colour, symbol: "square" });
  if (analysis === "sobol") {
    return [square("first order", BLUE), square("total", VERMILION), { label: "95% interval", colour: INK }];
  }
  if (analysis === "local") return [];
  return [
    square("positive", BLUE),
    square("negative", VERMILION),
    square(`not significant (p ≥ ${SIGNIFICANCE})`, PALE),
  ];
}
