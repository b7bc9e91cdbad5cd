import type { Domain } from "./axis.js";
import { type Point, seriesOf, zeroCurves } from "./contours.js";
import type { Series } from "./marks.js";

const CELLS = 80;
const BISECTIONS = 12;
// The grid stops just short of the edges: a species' rate is zero all along its own axis, where it has no sign.
const INSET = 1e-6;

/** Where `rate` is zero within a rectangle. NaN separates the pieces. */
export function nullcline(rate: (x: number, y: number) => number, xDomain: Domain, yDomain: Domain): Series {
  const [xs, ys] = [xDomain, yDomain].map(([low, high]) =>
    Array.from({ length: CELLS + 1 }, (_, i) => low + (high - low) * (INSET + ((1 - 2 * INSET) * i) / CELLS)),
  );
  const values = ys.map((y) => xs.map((x) => rate(x, y)));
  const curves = zeroCurves(values, ([i, j], [k, l]) => bisect(rate, [xs[i], ys[j]], [xs[k], ys[l]]));
  const axes: Point[][] = [];
  if (xDomain[0] === 0 && ys.every((y) => rate(0, y) === 0)) axes.push(yDomain.map((y) => [0, y]));
  if (yDomain[0] === 0 && xs.every((x) => rate(x, 0) === 0)) axes.push(xDomain.map((x) => [x, 0]));
  return seriesOf([...curves, ...axes]);
}

/** Undefined if the sign changes through a pole or a jump, where the rate does not shrink as the bracket does. */
function bisect(rate: (x: number, y: number) => number, from: Point, to: Point): Point | undefined {
  const at = (share: number): Point => [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  const [first, last] = [rate(...from), rate(...to)];
  let [low, high] = [0, 1];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (rate(...at(middle)) > 0 === first > 0) low = middle;
    else high = middle;
  }
  const shrunk = Math.abs(rate(...at(high)) - rate(...at(low))) < Math.abs(last - first) / 8;
  return shrunk ? at((low + high) / 2) : undefined;
}
