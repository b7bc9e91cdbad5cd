import { stateSlots } from "../shape";
import { Vec } from "../vec";
import { resampleControls } from "./resample";
import { Run } from "./run";

// Nested grids. `links` holds, for each node of the coarser grid, its index in the finer one.

const LOCAL_PARTS = 8;
/** Steps whose own error is within this factor of the worst are split with it. */
const LOCAL_REACH: f64 = 16;

export const localErrors = new Vec();

/** Splits the steps of `coarse` into `parts`: all of them, or those whose `localErrors` reach `threshold`. */
export function subdivide(coarse: Run, fine: Run, links: Vec, parts: i32, threshold: f64 = 0): void {
  const times = fine.times;
  const steps = coarse.steps;
  times.resize(steps * parts + 1);
  links.resize(steps + 1);
  let node = 0;
  for (let k = 0; k <= steps; k++) {
    const from = coarse.times[k];
    links[k] = node;
    times[node++] = from;
    if (k === steps || (threshold > 0 && localErrors[k] < threshold)) continue;
    const length = (coarse.times[k + 1] - from) / parts;
    if (length > 1e-15 * abs(from)) for (let part = 1; part < parts; part++) times[node++] = from + part * length;
  }
  times.length = node;
  fine.knots.resize(coarse.knots.length);
  for (let i = 0; i < coarse.knots.length; i++) fine.knots[i] = links[<i32>coarse.knots[i]];
  resampleControls(coarse, fine);
}

/** Keeps the knots of `fine`, and one in `factor` of the nodes between them. */
export function thin(fine: Run, coarse: Run, links: Vec, factor: i32): void {
  const gaps = fine.knots.length;
  links.resize(fine.steps / factor + gaps + 1);
  coarse.times.resize(links.length);
  coarse.knots.resize(gaps);
  let kept = 0;
  for (let i = 0; i < gaps; i++) {
    const from = <i32>fine.knots[i];
    coarse.knots[i] = kept;
    for (let node = from, end = i + 1 < gaps ? <i32>fine.knots[i + 1] : from + 1; node < end; node += factor) {
      links[kept] = node;
      coarse.times[kept++] = fine.times[node];
    }
  }
  links.length = kept;
  coarse.times.length = kept;
  resampleControls(fine, coarse);
}

/** Sets `localErrors` to how far the two runs part company in each step. */
export function measureLocalErrors(coarse: Run, linked: Vec): void {
  const steps = coarse.steps;
  localErrors.zero(steps);
  for (let slot = 0; slot < stateSlots; slot++) {
    const peak = coarse.peak(slot);
    let before: f64 = 0;
    for (let k = 0; k < steps && peak > 0; k++) {
      const after = (coarse.state(k + 1, slot) - linked[(k + 1) * stateSlots + slot]) / peak;
      localErrors[k] = max(localErrors[k], abs(after - before));
      before = after;
    }
  }
}

/**
 * If `localErrors` exceed `least` in a few steps and are far smaller elsewhere, as at a discontinuity, makes `fine`
 * from `coarse` with only those steps split. Halving every step would gain a factor of two there, not sixteen.
 */
export function refineWorst(coarse: Run, fine: Run, links: Vec, least: f64): bool {
  let worst: f64 = 0;
  for (let k = 0; k < coarse.steps; k++) worst = max(worst, localErrors[k]);
  const threshold = worst / LOCAL_REACH;
  let marked = 0;
  for (let k = 0; k < coarse.steps; k++) if (localErrors[k] >= threshold) marked++;
  if (!(worst > least) || marked * LOCAL_PARTS > coarse.steps) return false;
  subdivide(coarse, fine, links, LOCAL_PARTS, threshold);
  return true;
}
