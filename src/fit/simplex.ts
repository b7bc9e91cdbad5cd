// Nelder and Mead's (1965) simplex, with the usual coefficients. It needs no derivatives, so it can follow the edge of a
// jump in the predictions, where a trust region only shrinks.
import { type Column, directionsOf, type LeastSquares, lowest, type Point, trial, type Vertex } from "./linearise.js";
import type { Search } from "./lockstep.js";

/** Where the worst vertex is tried, along the line from the centre of the others through it. */
const MOVES = { expand: -2, reflect: -1, outside: -0.5, inside: 0.5 };
const MOST_MOVES_PER_UNKNOWN = 100;
/** In coordinates. A direction that the data barely feel would otherwise make the first simplex enormous. */
const LONGEST_EDGE = 0.5;

/** Starts one standard error wide, and ends when the vertices' deviances are within `spread`. Gives the best. */
export function* searchBySimplex(problem: LeastSquares, point: Point, spread: number): Search<Vertex> {
  const corners = firstCorners(point);
  if (corners.length === 0) return point;
  let vertices: Vertex[] = [point, ...(yield* trial(problem, corners))];
  for (let move = 0; move < MOST_MOVES_PER_UNKNOWN * corners.length; move++) {
    vertices.sort((a, b) => a.deviance - b.deviance || 0);
    const [best, worst, others] = [vertices[0], vertices[corners.length], vertices.slice(0, -1)];
    if (worst.deviance - best.deviance <= spread) break;
    const centre = best.place.map((_, j) =>
      others.reduce((sum, { place }) => sum + (place[j] - best.place[j]) / others.length, best.place[j]),
    );
    const [expanded, reflected, outside, inside] = yield* trial(
      problem,
      Object.values(MOVES).map((share) => between(centre, worst.place, share)),
    );
    const contracted = reflected.deviance < worst.deviance ? outside : inside;
    if (reflected.deviance < best.deviance && expanded.deviance < reflected.deviance) vertices = [...others, expanded];
    else if (reflected.deviance < others[others.length - 1].deviance) vertices = [...others, reflected];
    else if (contracted.deviance < Math.min(reflected.deviance, worst.deviance)) vertices = [...others, contracted];
    else
      vertices = [
        best,
        ...(yield* trial(
          problem,
          vertices.slice(1).map(({ place }) => between(best.place, place, 0.5)),
        )),
      ];
  }
  return lowest(vertices);
}

function between(from: readonly number[], to: readonly number[], share: number): number[] {
  return from.map((coordinate, j) => coordinate + share * (to[j] - coordinate));
}

/** Along the singular directions, in which the smooth part of the deviance is round. */
function firstCorners({ place, columns, deviance, residuals }: Point): number[][] {
  const free = [...columns.keys()].filter((j) => columns[j]);
  return directionsOf(free.map((j) => columns[j] as Column)).felt.map(({ value, right }) => {
    const length = Math.min(Math.sqrt(deviance / residuals.length) / value, LONGEST_EDGE);
    return place.map((coordinate, j) => coordinate + length * (right[free.indexOf(j)] ?? 0));
  });
}
