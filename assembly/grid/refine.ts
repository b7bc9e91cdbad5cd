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

/** Keeps the knots of `fine`, and about one in `factor` of the nodes between them. */
export function thin(fine: Run, coarse: Run, links: Vec, factor: i32): void {
  coarse.times.length = 0;
  coarse.knots.length = 0;
  links.length = 0;
  for (let i = 0; i < fine.knots.length; i++) {
    const from = <i32>fine.knots[i];
    const count = i + 1 < fine.knots.length ? <i32>fine.knots[i + 1] - from : 1;
    const parts = (count + factor - 1) / factor;
    const spacing = <f64>count / parts;
    coarse.knots.push(links.length);
    for (let part = 0; part < parts; part++) {
      const node = from + <i32>(part * spacing);
      links.push(node);
      coarse.times.push(fine.times[node]);
    }
  }
  resampleControls(fine, coarse);
}

/** Sets `localErrors` to how far the two runs part company in each step, and returns the largest. */
export function measureLocalErrors(coarse: Run, fine: Run, links: Vec): f64 {
  const steps = coarse.steps;
  localErrors.zero(steps);
  let worst: f64 = 0;
  for (let slot = 0; slot < stateSlots; slot++) {
    const peak = coarse.peak(slot);
    let before: f64 = 0;
    for (let k = 0; k < steps && peak > 0; k++) {
      const after = (coarse.state(k + 1, slot) - fine.state(<i32>links[k + 1], slot)) / peak;
      localErrors[k] = max(localErrors[k], abs(after - before));
      worst = max(worst, localErrors[k]);
      before = after;
    }
  }
  return worst;
}

/**
 * If the error arises within a few steps, as it does at a discontinuity, replaces `fine` by `coarse` with only those
 * steps split. Halving every step would gain a factor of two there, not sixteen.
 */
export function refineLocally(coarse: Run, fine: Run, links: Vec): bool {
  const threshold = measureLocalErrors(coarse, fine, links) / LOCAL_REACH;
  let marked = 0;
  for (let k = 0; k < coarse.steps; k++) if (localErrors[k] >= threshold) marked++;
  if (!(threshold > 0) || marked * LOCAL_PARTS > coarse.steps) return false;
  subdivide(coarse, fine, links, LOCAL_PARTS, threshold);
  return true;
}
