import { add, addProduct, div, splat, sub } from "../../math/lanes";

// Past states come from the stepper's continuous extension. A lag shorter than the step extends the last step's cubic
// forwards.
//
// Each step leaves a "piece" for each tap: its start time, then the cubic's coefficients in the fraction of the step.
// A piece ends where the one in the next row starts. A tap's cursors are the addresses of its two lanes' pieces.

/** A step this much shorter than the current one is not extended, since that would magnify its rounding errors. */
const SHORTEST_SOURCE: f64 = 1.0 / 64;
/** How far inside a step, as a fraction of it, its ends look for their pieces. */
const INSET: f64 = 1e-6;
export const HALF = memory.data<f64>([0.5]);

/** The grid has a node where the history ends, so a step's middle tells the side for all its stages. */
export function isMostlyBefore(from: v128, to: v128, time: v128): v128 {
  return f64x2.lt(add(from, to), add(time, time));
}

/** A node belongs to both its steps, and an event there gives it two values. Each end of a step reads its own side. */
export function inside(time: v128, length: v128, moment: i32): v128 {
  return addProduct(time, length, splat(INSET * (1 - <f64>moment)));
}

function isBetween(time: v128, from: v128, to: v128): bool {
  return i64x2.all_true(v128.and(f64x2.ge(time, from), f64x2.lt(time, to)));
}

export function fractionOf(piece: usize, stride: usize, time: v128): v128 {
  return div(sub(time, v128.load(piece)), sub(v128.load(piece + stride), v128.load(piece)));
}

export function cubicAt(piece: usize, s: v128): v128 {
  const slope = addProduct(v128.load(piece, 32), s, addProduct(v128.load(piece, 48), s, v128.load(piece, 64)));
  return addProduct(v128.load(piece, 16), s, slope);
}

export function valueAt(piece: usize, stride: usize, time: v128): v128 {
  return inline.always(cubicAt(piece, inline.always(fractionOf(piece, stride, time))));
}

/** Points each lane's cursor at the piece from which to read `time`, in a step of `length`. */
export function seek(cursors: usize, oldest: usize, newest: usize, stride: usize, time: v128, length: v128): void {
  const first = locate(
    load<usize>(cursors),
    oldest,
    newest,
    stride,
    f64x2.extract_lane(time, 0),
    f64x2.extract_lane(length, 0),
  );
  let second = first;
  if (!inline.always(isBetween(time, v128.load(first), v128.load(first + stride)))) {
    const half = load<usize>(cursors, 4) + 8;
    second =
      locate(half, oldest + 8, newest + 8, stride, f64x2.extract_lane(time, 1), f64x2.extract_lane(length, 1)) - 8;
  }
  store<usize>(cursors, first);
  store<usize>(cursors, second, 4);
}

function locate(piece: usize, oldest: usize, newest: usize, stride: usize, time: f64, length: f64): usize {
  piece = min(max(piece, oldest), newest);
  while (piece > oldest && load<f64>(piece) > time) piece -= stride;
  // A jump at the very start leaves a piece of no length, which rounding could otherwise land on.
  while (piece < newest && load<f64>(piece + stride) <= max(time, load<f64>(oldest))) piece += stride;
  if (time < load<f64>(piece + stride)) return piece;
  while (piece > oldest && load<f64>(piece + stride) - load<f64>(piece) <= SHORTEST_SOURCE * length) piece -= stride;
  return piece;
}
