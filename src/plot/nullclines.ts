import type { Domain } from "./axis.js";
import type { Series } from "./marks.js";

type Point = readonly [number, number];

const CELLS = 80;
const BISECTIONS = 12;
// The grid stops just short of the edges: a species' rate is zero all along its own axis, where it has no sign.
const INSET = 1e-6;

/** Where `rate` is zero within a rectangle, by marching squares. NaN separates the pieces. */
export function nullcline(rate: (x: number, y: number) => number, xDomain: Domain, yDomain: Domain): Series {
  const [xs, ys] = [xDomain, yDomain].map(([low, high]) =>
    Array.from({ length: CELLS + 1 }, (_, i) => low + (high - low) * (INSET + ((1 - 2 * INSET) * i) / CELLS)),
  );
  const values = ys.map((y) => xs.map((x) => rate(x, y)));
  const crossings = new Map<string, Point | undefined>();
  const crossing = (i: number, j: number, k: number, l: number): Point | undefined => {
    if (!(values[j][i] > 0 !== values[l][k] > 0)) return undefined;
    const key = `${i},${j},${k},${l}`;
    if (!crossings.has(key)) crossings.set(key, bisect(rate, [xs[i], ys[j]], [xs[k], ys[l]]));
    return crossings.get(key);
  };

  const segments: Point[][] = [];
  for (let j = 0; j < CELLS; j++) {
    for (let i = 0; i < CELLS; i++) {
      const sides = [
        crossing(i, j, i + 1, j),
        crossing(i + 1, j, i + 1, j + 1),
        crossing(i, j + 1, i + 1, j + 1),
        crossing(i, j, i, j + 1),
      ].filter((point) => point !== undefined);
      for (let k = 1; k < sides.length; k += 2) segments.push([sides[k - 1], sides[k]]);
    }
  }
  const axes: Point[][] = [];
  if (xDomain[0] === 0 && ys.every((y) => rate(0, y) === 0)) axes.push(yDomain.map((y) => [0, y]));
  if (yDomain[0] === 0 && xs.every((x) => rate(x, 0) === 0)) axes.push(xDomain.map((x) => [x, 0]));
  const path = [...joined(segments), ...axes].flatMap((piece): Point[] => [...piece, [Number.NaN, Number.NaN]]);
  return { x: path.map(([x]) => x), y: path.map(([, y]) => y) };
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

/** Chains segments that share an end, so that a dash pattern runs on along the curve. */
function joined(segments: readonly Point[][]): Point[][] {
  const neighbours = new Map<Point, Point[]>();
  for (const [a, b] of segments) {
    neighbours.set(a, [...(neighbours.get(a) ?? []), b]);
    neighbours.set(b, [...(neighbours.get(b) ?? []), a]);
  }
  const seen = new Set<Point>();
  const pieces: Point[][] = [];
  // Open curves are walked from an end; what then remains are loops.
  for (const [start, next] of [...neighbours].sort(([, a], [, b]) => a.length - b.length)) {
    const piece: Point[] = [];
    for (let point: Point | undefined = start; point && !seen.has(point); ) {
      seen.add(point);
      piece.push(point);
      point = neighbours.get(point)?.find((other) => !seen.has(other));
    }
    if (piece.length > 0) pieces.push(next.length === 2 ? [...piece, start] : piece);
  }
  return pieces;
}
