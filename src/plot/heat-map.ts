import type * as Plot from "@observablehq/plot";
import type { VariedName } from "../sweep/types.js";
import { type Axis, axisOver, shareOf } from "./axis.js";
import type { Figure } from "./figure.js";
import { failureNotes, levelsOf, type SweepRows, trustedColumn } from "./rows.js";
import { PALE, ramp } from "./style.js";
import { element } from "./svg.js";

const SHADES = 128;
// A finer grid is drawn in blocks, each two or three pixels wide.
const MOST_CELLS = 240;
const [MISSING, FAILED] = [-2, -1];

interface Bins {
  readonly axis: Axis;
  readonly edges: readonly number[];
  readonly ofValue: ReadonlyMap<number, number>;
}

/** One column over a grid of two names. */
export function heatMap(result: SweepRows, [across, up]: readonly VariedName[], column: string): Figure {
  const values = trustedColumn(result, column);
  const [x, y] = [across, up].map((varied) => binsOf(varied, result.columns[varied.column]));
  const colourScale = { ...axisOver(column, [values]), whole: values.every((value) => !(value % 1)) };
  const width = x.edges.length - 1;
  const sums = new Float64Array(width * (y.edges.length - 1));
  const counts = new Uint32Array(sums.length);
  const [xs, ys] = [result.columns[across.column], result.columns[up.column]];
  for (let row = 0; row < values.length; row++) {
    const cell = (y.ofValue.get(ys[row]) ?? Number.NaN) * width + (x.ofValue.get(xs[row]) ?? Number.NaN);
    // A failed row makes its block NaN, so no failure is averaged away.
    sums[cell] += values[row];
    counts[cell]++;
  }
  const shades = Int16Array.from(sums, (sum, cell) => {
    if (!Number.isFinite(sum) || counts[cell] === 0) return counts[cell] === 0 ? MISSING : FAILED;
    return Math.max(0, Math.min(SHADES - 1, Math.floor(SHADES * shareOf(colourScale, sum / counts[cell]))));
  });
  const notes = failureNotes(result, "grey");
  return {
    description: `Heat map of ${column} over ${across.name} and ${up.name}`,
    panels: [{ x: x.axis, y: y.axis, marks: [cells(shades, x.edges, y.edges)] }],
    colourScale,
    notes,
    legend:
      notes.length === 0 && shades.includes(FAILED) ? [{ label: "no value", colour: PALE, symbol: "square" }] : [],
  };
}

/** Cells meet halfway between neighbouring values, so uneven lists and logarithmic ranges are drawn to scale. */
function binsOf({ name, scale }: VariedName, values: ArrayLike<number>): Bins {
  const levels = levelsOf(values);
  const log = scale === "log" && levels[0] > 0;
  const at = levels.map((level) => (log ? Math.log(level) : level));
  const last = at.length - 1;
  const reach = (i: number, j: number): number =>
    (last > 0 ? at[i] - at[j] : (i - j) * (Math.abs(at[0]) || 1) * 0.1) / 2;
  const stride = Math.ceil(levels.length / MOST_CELLS);
  const inner = at.flatMap((value, i) => (i > 0 && i % stride === 0 ? (value + at[i - 1]) / 2 : []));
  const edges = [at[0] - reach(1, 0), ...inner, at[last] + reach(last, last - 1)].map((edge) =>
    log ? Math.exp(edge) : edge,
  );
  const ofValue = new Map(levels.map((level, i) => [level, Math.floor(i / stride)]));
  return { axis: axisOver(name, [edges], 0, log), edges, ofValue };
}

/** One path a shade, with runs of equal cells merged. An element a cell would make the file ten times the size. */
function cells(shades: Int16Array, xEdges: readonly number[], yEdges: readonly number[]): Plot.RenderFunction {
  return (_, scales) => {
    const [xs, ys] = [xEdges.map((edge) => scales.x?.(edge)), yEdges.map((edge) => scales.y?.(edge))].map((edges) =>
      edges.map((edge) => edge.toFixed(1)),
    );
    const width = xs.length - 1;
    const paths = new Map<number, string>();
    for (let j = 0; j < ys.length - 1; j++) {
      for (let i = 0, end = 1; i < width; i = end++) {
        const shade = shades[j * width + i];
        while (end < width && shades[j * width + end] === shade) end++;
        if (shade === MISSING) continue;
        paths.set(shade, `${paths.get(shade) ?? ""}M${xs[i]},${ys[j]}H${xs[end]}V${ys[j + 1]}H${xs[i]}z`);
      }
    }
    const colour = ramp();
    const nodes = [...paths].map(([shade, d]) =>
      element("path", { fill: shade === FAILED ? PALE : colour((shade + 0.5) / SHADES), d }),
    );
    return element("g", { "aria-label": "cells", "shape-rendering": "crispEdges" }, ...nodes) as unknown as SVGElement;
  };
}
