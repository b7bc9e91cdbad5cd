import { add, addProduct, choose, div, mul, splat, sub } from "./lanes";
import { seriesOf8, signOf } from "./series";

/** atan(k/4) for k from 0 to 4. */
const PIVOT_ANGLES = memory.data<f64>([0, 0.24497866312686414, 0.4636476090008061, 0.6435011087932844, Math.PI / 4]);

/** (atan(r) - r) / r^3 in powers of r^2, for |r| <= 1/8. */
const SERIES = memory.data<f64>([-1.0 / 3, 1.0 / 5, -1.0 / 7, 1.0 / 9, -1.0 / 11, 1.0 / 13, -1.0 / 15, 1.0 / 17]);

function pivotAngle(quarters: f64): f64 {
  return load<f64>(PIVOT_ANGLES + (quarters > 0 ? (<usize>quarters) << 3 : 0));
}

/** By the addition formula, from the nearest multiple of 1/4 to the argument or to its reciprocal. */
export function atan(x: v128): v128 {
  const size = f64x2.abs(x);
  const isLarge = f64x2.gt(size, splat(1));
  const small = choose(isLarge, div(splat(1), size), size);
  const quarters = f64x2.nearest(mul(small, splat(4)));
  const pivot = mul(quarters, splat(0.25));
  const r = div(sub(small, pivot), addProduct(splat(1), small, pivot));
  const square = mul(r, r);
  const base = f64x2(pivotAngle(f64x2.extract_lane(quarters, 0)), pivotAngle(f64x2.extract_lane(quarters, 1)));
  const angle = add(base, addProduct(r, mul(r, square), seriesOf8(SERIES, square)));
  return v128.or(choose(isLarge, sub(splat(Math.PI / 2), angle), angle), signOf(x));
}

export function asin(x: v128): v128 {
  return atan(div(x, f64x2.sqrt(mul(sub(splat(1), x), add(splat(1), x)))));
}

/** The half-angle form keeps its digits near 1. */
export function acos(x: v128): v128 {
  return mul(splat(2), atan(f64x2.sqrt(div(sub(splat(1), x), add(splat(1), x)))));
}
