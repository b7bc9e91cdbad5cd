// The simplex method of Nelder and Mead (1965) on the unit cube, with the coefficients that Gao and Han (2012) adapt
// to the dimension. It needs no derivatives and follows ridges, which suits dates: the objective has a corner wherever
// one date passes another.

export interface Vertex {
  /** Each coordinate is from 0 to 1. */
  readonly point: readonly number[];
  readonly value: number;
}

export interface SimplexSettings {
  /** The first simplex's edge. */
  readonly edge: number;
  /** The search ends when the values differ by no more than `spread` on a simplex no wider than `width`. */
  readonly spread: number;
  readonly width: number;
}

/** A simplex this narrow has closed on a jump or on noise, and its values will never agree. */
const COLLAPSED = 1e-10;
const MOST_STEPS_PER_DIMENSION = 250;
const MOST_RESTARTS = 8;
/** A restart only has to show whether the last simplex went flat too soon, so it can be smaller than the first. */
const RESTART_EDGE = 0.1;

/** The simplex moves freely, and its points are mirrored into the cube. Clipping instead would flatten it against a face. */
const toCube = (x: number): number => 1 - Math.abs(1 - (((x % 2) + 2) % 2));

/** Descends from `start`, and starts afresh from where that ends until nothing more is gained. */
export function minimiseBySimplex(
  cost: (point: readonly number[]) => number,
  start: Vertex,
  settings: SimplexSettings,
): Vertex & { readonly isSettled: boolean } {
  let best = start;
  for (let round = 0; round <= MOST_RESTARTS; round++) {
    // Turning the simplex round gives it other directions to try.
    const edge = round === 0 ? settings.edge : (-1) ** round * RESTART_EDGE * settings.edge;
    const found = descend(cost, best, { ...settings, edge });
    const gain = best.value - found.value;
    best = found;
    // On a line there is no direction to lose.
    if (found.isSettled && (start.point.length === 1 || (round > 0 && gain <= settings.spread))) return found;
  }
  return { ...best, isSettled: false };
}

function descend(
  cost: (point: readonly number[]) => number,
  start: Vertex,
  { edge, spread, width }: SimplexSettings,
): Vertex & { readonly isSettled: boolean } {
  const size = start.point.length;
  const n = Math.max(size, 2);
  const [expansion, contraction, shrinkage] = [1 + 2 / n, 0.75 - 0.5 / n, 1 - 1 / n];
  const at = (point: readonly number[]): Vertex => ({ point, value: cost(point.map(toCube)) });
  const towards = (from: readonly number[], to: readonly number[], share: number): Vertex =>
    at(from.map((x, i) => x + share * (to[i] - x)));
  let simplex = [start, ...start.point.map((x, i) => at(start.point.with(i, x + edge)))];

  for (let step = 0; ; step++) {
    simplex.sort((a, b) => a.value - b.value || 0);
    const [best, worst] = [simplex[0], simplex[size]];
    const extent = Math.max(...simplex.flatMap(({ point }) => point.map((x, i) => Math.abs(x - best.point[i]))));
    const isSettled = extent <= COLLAPSED || (extent <= width && worst.value - best.value <= spread);
    if (isSettled || step >= MOST_STEPS_PER_DIMENSION * size)
      return { point: best.point.map(toCube), value: best.value, isSettled };

    const rest = simplex.slice(0, size);
    const centre = best.point.map((_, i) => rest.reduce((sum, { point }) => sum + point[i], 0) / size);
    const reflected = towards(centre, worst.point, -1);
    let next: Vertex | undefined = reflected;
    if (reflected.value < best.value) {
      const expanded = towards(centre, worst.point, -expansion);
      if (expanded.value < reflected.value) next = expanded;
    } else if (!(reflected.value < rest[size - 1].value)) {
      const isOutside = reflected.value < worst.value;
      const contracted = towards(centre, worst.point, isOutside ? -contraction : contraction);
      next = contracted.value < Math.min(reflected.value, worst.value) ? contracted : undefined;
    }
    simplex = next
      ? [...rest, next]
      : [best, ...simplex.slice(1).map(({ point }) => towards(best.point, point, shrinkage))];
  }
}
