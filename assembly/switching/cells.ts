import { Switch } from "../../src/layout/flow";

// A switch's mode names the cell that its level lies in: below, at or above 0, or between two whole numbers.

export function cellOf(kind: i32, level: f64): f64 {
  return kind & Switch.Whole ? floor(level) : <f64>(<i32>(level > 0) - <i32>(level < 0));
}

/** How far the level is inside the cell. Negative outside it. */
export function marginOf(kind: i32, mode: f64, level: f64): f64 {
  if (kind & Switch.Whole) return min(level - mode, mode + 1 - level);
  return mode === 0 ? -abs(level) : mode * level;
}

/** The edge of the cell that lies towards `level`. */
export function edgeTowards(kind: i32, mode: f64, level: f64): f64 {
  return kind & Switch.Whole ? (level < mode + 0.5 ? mode : mode + 1) : 0;
}

export function modeBelow(kind: i32, edge: f64): f64 {
  return kind & Switch.Whole ? edge - 1 : -1;
}

export function modeAbove(kind: i32, edge: f64): f64 {
  return kind & Switch.Whole ? edge : 1;
}
