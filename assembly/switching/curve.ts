/** Two times are the same if they differ by no more than this share of their size: a few roundings. */
export const SAME_TIME: f64 = 8 * f64.EPSILON;
/** Near time 0, where numbers are dense, a search ends at this share of its first bracket. */
const NARROWEST: f64 = 1e-30;
/** Successive parabolas converge with order 1.3, and the error in a peak's height is the square of that in its place. */
const PARABOLAS = 6;

/** A function of time, with the searches that switches and measures need. */
export abstract class Curve {
  /** Where `lowest` found its value. */
  lowestTime: f64 = 0;

  abstract at(time: f64): f64;

  /**
   * The first time at which the curve is negative, to within rounding, given that it is at `after` and not at `before`.
   * Regula falsi with the Illinois rule (Dowell and Jarratt 1971), and a bisection whenever that stalls.
   */
  firstNegative(before: f64, above: f64, after: f64, below: f64): f64 {
    const narrowest = NARROWEST * (after - before);
    let lastMoved = 0;
    let earlierWidth = after - before;
    for (let iteration = 1; after > before; iteration++) {
      const width = after - before;
      const resolution = max(0.25 * SAME_TIME * max(abs(before), abs(after)), narrowest);
      if (width <= 2 * resolution) break;
      let time = before + width * (above / (above - below));
      if (iteration % 4 === 0) {
        if (width > 0.25 * earlierWidth) time = NaN;
        earlierWidth = width;
      }
      time = isNaN(time) ? before + 0.5 * width : min(max(time, before + resolution), after - resolution);
      const value = this.at(time);
      if (value < 0) {
        after = time;
        below = value;
        if (lastMoved > 0) above *= 0.5;
        lastMoved = 1;
      } else {
        before = time;
        above = value;
        if (lastMoved < 0) below *= 0.5;
        lastMoved = -1;
      }
    }
    return after;
  }

  /** The least value between the first and last of three points, by successive parabolic interpolation. */
  lowest(a: f64, atA: f64, b: f64, atB: f64, c: f64, atC: f64): f64 {
    let best = min(atB, min(atA, atC));
    this.lowestTime = best === atB ? b : best === atA ? a : c;
    for (let i = 0; i < PARABOLAS; i++) {
      const time = vertexOf(a, atA, b, atB, c, atC);
      if (!(time > a && time < c) || time === b) break;
      const value = this.at(time);
      if (value < best) {
        best = value;
        this.lowestTime = time;
      }
      // Of the four points, the three around the lowest stay.
      const early = min(time, b);
      const late = max(time, b);
      const atEarly = time < b ? value : atB;
      const atLate = time < b ? atB : value;
      if (atEarly < atLate) {
        b = early;
        atB = atEarly;
        c = late;
        atC = atLate;
      } else {
        a = early;
        atA = atEarly;
        b = late;
        atB = atLate;
      }
    }
    return best;
  }
}

/** Where the parabola through three points is least. NaN if it opens downwards. */
export function vertexOf(a: f64, atA: f64, b: f64, atB: f64, c: f64, atC: f64): f64 {
  const slope = (atB - atA) / (b - a);
  const bend = ((atC - atB) / (c - b) - slope) / (c - a);
  return bend > 0 ? 0.5 * (a + b - slope / bend) : NaN;
}
