import * as Plot from "@observablehq/plot";
import { extent } from "./axis.js";
import { INK, type Style } from "./style.js";

export interface Series {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

/** A line, broken where a value is not finite. */
export function curve(series: Series, { colour, dash }: Style, strokeWidth = 1.8): Plot.Markish {
  const { x, y } = series;
  const kept = telling(series);
  const known = (values: ArrayLike<number>): number[] =>
    kept.map((i) => (Number.isFinite(values[i]) && Math.abs(values[i]) <= 1e300 ? values[i] : Number.NaN));
  return Plot.line(kept, {
    x: known(x),
    y: known(y),
    stroke: colour,
    strokeWidth,
    strokeDasharray: dash,
    strokeLinecap: "butt",
  });
}

export function points({ x, y }: Series, { colour, symbol, hollow }: Style, r = 4): Plot.Markish {
  const outline = hollow ? { fill: "#fff", stroke: colour } : { fill: colour };
  return Plot.dot(Array.from(x), { x: Array.from(x), y: Array.from(y), r, symbol, ...outline });
}

/** Text beside points, with a white rim that keeps it legible over lines. */
export function labels({ x, y }: Series, texts: readonly string[], options: Plot.TextOptions): Plot.Markish[] {
  const shared = { x: Array.from(x), y: Array.from(y), text: texts, ...options };
  // Two marks, because not every SVG reader knows paint-order.
  return [
    Plot.text(texts, { ...shared, fill: "#fff", stroke: "#fff", strokeWidth: 3, ariaHidden: "true" }),
    Plot.text(texts, { ...shared, fill: INK }),
  ];
}

// As a share of the curve's own extent: a fraction of a pixel on any page.
const UNSEEN = 4e-4;

/** The indices of the points that give a curve its shape (Douglas and Peucker), so that peaks and jumps survive. */
function telling({ x, y }: Series): number[] {
  const [width, height] = [x, y].map(spanOf);
  const finite = (i: number): boolean => Number.isFinite(x[i]) && Number.isFinite(y[i]);
  const kept: number[] = [];
  const pending: [number, number][] = [];
  for (let i = 0; i < x.length; i++) {
    const first = i;
    while (finite(i) && finite(i + 1)) i++;
    kept.push(first);
    if (i === first) continue;
    kept.push(i);
    pending.push([first, i]);
  }
  for (const [first, last] of pending) {
    const [dx, dy] = [(x[last] - x[first]) / width, (y[last] - y[first]) / height];
    let [farthest, distance] = [-1, UNSEEN ** 2];
    for (let i = first + 1; i < last; i++) {
      const [px, py] = [(x[i] - x[first]) / width, (y[i] - y[first]) / height];
      const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
      const off = (px - along * dx) ** 2 + (py - along * dy) ** 2;
      if (off > distance) [farthest, distance] = [i, off];
    }
    if (farthest < 0) continue;
    kept.push(farthest);
    pending.push([first, farthest], [farthest, last]);
  }
  return kept.sort((a, b) => a - b);
}

function spanOf(values: ArrayLike<number>): number {
  const [low, high] = extent([values]);
  return high > low ? high - low : 1;
}
