import { Vec } from "../vec";

/** For each column, the slopes from the last kept point that pass near enough all the points dropped since. */
const least = new Vec();
const most = new Vec();

/**
 * Drops the points that straight lines do without, in one pass (the swinging door of Bristol 1990). A point is a time
 * and its values; `slacks` holds the longest gap in time, then how far a line may stray from each value.
 */
export function thin(points: Vec, slacks: Vec): void {
  const width = slacks.length;
  least.resize(width);
  most.resize(width);
  let kept = 0;
  open(width);
  for (let at = width; at < points.length; at += width) {
    if (at + width < points.length && canDrop(points, slacks, kept, at)) continue;
    kept += width;
    memory.copy(points.address(kept), points.address(at), (<usize>width) << 3);
    open(width);
  }
  points.length = kept + width;
}

function open(width: i32): void {
  for (let i = 1; i < width; i++) {
    least[i] = -Infinity;
    most[i] = Infinity;
  }
}

function canDrop(points: Vec, slacks: Vec, kept: i32, at: i32): bool {
  const width = slacks.length;
  const gap = points[at] - points[kept];
  const reach = points[at + width] - points[kept];
  // Both points of a jump stay.
  if (gap <= 0 || reach <= gap || reach > slacks[0]) return false;
  for (let i = 1; i < width; i++) {
    const rise = points[at + i] - points[kept + i];
    least[i] = max(least[i], (rise - slacks[i]) / gap);
    most[i] = min(most[i], (rise + slacks[i]) / gap);
    const slope = (points[at + width + i] - points[kept + i]) / reach;
    if (slope < least[i] || slope > most[i]) return false;
  }
  return true;
}
