import type { Series } from "./marks.js";

export type Point = readonly [number, number];
/** A node of the grid: its column and its row. */
export type GridNode = readonly [number, number];

/**
 * The curves on which a grid of values changes sign, by marching squares. `values` holds a row at a time, and a cell
 * with a NaN corner is left out. `locate` places a change between two neighbouring nodes, or rejects it.
 */
export function zeroCurves(
  values: readonly ArrayLike<number>[],
  locate: (from: GridNode, to: GridNode) => Point | undefined,
): Point[][] {
  const crossings = new Map<string, Point | undefined>();
  const crossing = (i: number, j: number, k: number, l: number): Point | undefined => {
    if (values[j][i] > 0 === values[l][k] > 0 || Number.isNaN(values[j][i] - values[l][k])) return undefined;
    const key = `${i},${j},${k},${l}`;
    if (!crossings.has(key)) crossings.set(key, locate([i, j], [k, l]));
    return crossings.get(key);
  };
  const segments: Point[][] = [];
  for (let j = 0; j < values.length - 1; j++) {
    for (let i = 0; i < values[j].length - 1; i++) {
      const sides = [
        crossing(i, j, i + 1, j),
        crossing(i + 1, j, i + 1, j + 1),
        crossing(i, j + 1, i + 1, j + 1),
        crossing(i, j, i, j + 1),
      ].filter((point) => point !== undefined);
      for (let k = 1; k < sides.length; k += 2) segments.push([sides[k - 1], sides[k]]);
    }
  }
  return joined(segments);
}

/** NaN separates the pieces. */
export function seriesOf(pieces: readonly (readonly Point[])[]): Series {
  const path = pieces.flatMap((piece): Point[] => [...piece, [Number.NaN, Number.NaN]]);
  return { x: path.map(([x]) => x), y: path.map(([, y]) => y) };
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
