import { add, addProduct, choose, clamp, div, mul, splat, sub } from "./lanes";
import { ROUNDER, seriesOf8, signOf } from "./series";

/** pi / 2 in parts of 24 bits, whose products with up to 2^29 quarter turns are exact (Cody and Waite's reduction). */
const QUARTER_TURN = memory.data<f64>([
  1.570796251296997, 7.549789415861596e-8, 5.390302529957765e-15, 3.282003415807913e-22, 1.2706558760139879e-29,
]);

/** (sin(r) - r) / r^3 and (cos(r) - 1) / r^2 in powers of r^2, for |r| <= pi / 4. */
const SINE_SERIES = memory.data<f64>([
  -1.0 / 6,
  1.0 / 120,
  -1.0 / 5040,
  1.0 / 362880,
  -1.0 / 39916800,
  1.0 / 6227020800.0,
  -1.0 / 1307674368000.0,
  1.0 / 355687428096000.0,
]);
const COSINE_SERIES = memory.data<f64>([
  -1.0 / 2,
  1.0 / 24,
  -1.0 / 720,
  1.0 / 40320,
  -1.0 / 3628800,
  1.0 / 479001600,
  -1.0 / 87178291200.0,
  1.0 / 20922789888000.0,
]);

/** sin(x + shift * pi / 2). */
function shiftedSine(x: v128, shift: i64): v128 {
  const rounded = addProduct(splat(ROUNDER), x, splat(2 / Math.PI));
  const turns = sub(rounded, splat(ROUNDER));
  let r = x;
  for (let part: usize = 0; part < 40; part += 8) r = sub(r, mul(turns, v128.load64_splat(QUARTER_TURN + part)));
  // Only an argument too large to have a phase leaves this range.
  r = clamp(r, splat(-1), splat(1));
  const square = mul(r, r);
  const sine = addProduct(r, mul(r, square), inline.always(seriesOf8(SINE_SERIES, square)));
  const cosine = addProduct(splat(1), square, inline.always(seriesOf8(COSINE_SERIES, square)));
  const quadrant = i64x2.add(rounded, i64x2.splat(shift));
  const odd = i64x2.neg(v128.and(quadrant, i64x2.splat(1)));
  return add(v128.xor(choose(odd, cosine, sine), signOf(i64x2.shl(quadrant, 62))), sub(x, x));
}

export function sin(x: v128): v128 {
  return shiftedSine(x, 0);
}

export function cos(x: v128): v128 {
  return shiftedSine(x, 1);
}

export function tan(x: v128): v128 {
  return div(sin(x), cos(x));
}
