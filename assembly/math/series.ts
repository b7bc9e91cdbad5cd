import { addProduct, mul, splat } from "./lanes";

/** Adding this rounds a number to an integer, which is left in the low bits. */
export const ROUNDER: f64 = 6755399441055744;

/** Constants are loaded from memory, because V8 builds a vector constant from three instructions at every use. */
export function stored(address: usize): v128 {
  return v128.load64_splat(address);
}

/** The cubic whose coefficients start at `table`, by Estrin's scheme, which keeps the chain of operations short. */
function cubic(table: usize, x: v128, square: v128): v128 {
  const low = addProduct(v128.load64_splat(table, 0), v128.load64_splat(table, 8), x);
  return addProduct(low, addProduct(v128.load64_splat(table, 16), v128.load64_splat(table, 24), x), square);
}

export function seriesOf8(table: usize, x: v128): v128 {
  const square = mul(x, x);
  return addProduct(
    inline.always(cubic(table, x, square)),
    inline.always(cubic(table + 32, x, square)),
    mul(square, square),
  );
}

export function seriesOf12(table: usize, x: v128): v128 {
  const square = mul(x, x);
  const fourth = mul(square, square);
  const high = addProduct(
    inline.always(cubic(table + 32, x, square)),
    inline.always(cubic(table + 64, x, square)),
    fourth,
  );
  return addProduct(inline.always(cubic(table, x, square)), high, fourth);
}

/** The leading 26 bits, so that the product of two such numbers is exact. */
export function leadingHalf(x: v128): v128 {
  return v128.and(x, i64x2.splat(-((<i64>1) << 27)));
}

export function signOf(x: v128): v128 {
  return v128.and(x, splat(-0.0));
}
