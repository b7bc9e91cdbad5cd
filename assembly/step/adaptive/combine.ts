import { addProduct, mul, splat } from "../../math/lanes";

/**
 * The weighted sum of one slot over stages that lie `stride` bytes apart. Inlined with literal weights, it leaves only
 * the terms whose weights are not 0: a row of a tableau becomes straight code. V8 keeps the weights in registers only if the loops
 * around it are sure to run, which is why those test their end last.
 */
// biome-ignore format: the weights are one list
export function combine(first: usize, stride: usize, w0: f64, w1: f64 = 0, w2: f64 = 0, w3: f64 = 0, w4: f64 = 0, w5: f64 = 0, w6: f64 = 0, w7: f64 = 0, w8: f64 = 0, w9: f64 = 0, w10: f64 = 0, w11: f64 = 0, w12: f64 = 0, w13: f64 = 0, w14: f64 = 0, w15: f64 = 0): v128 {
  let sum = mul(splat(w0), v128.load(first));
  if (w1 !== 0) sum = addProduct(sum, splat(w1), v128.load(first + stride));
  if (w2 !== 0) sum = addProduct(sum, splat(w2), v128.load(first + 2 * stride));
  if (w3 !== 0) sum = addProduct(sum, splat(w3), v128.load(first + 3 * stride));
  if (w4 !== 0) sum = addProduct(sum, splat(w4), v128.load(first + 4 * stride));
  if (w5 !== 0) sum = addProduct(sum, splat(w5), v128.load(first + 5 * stride));
  if (w6 !== 0) sum = addProduct(sum, splat(w6), v128.load(first + 6 * stride));
  if (w7 !== 0) sum = addProduct(sum, splat(w7), v128.load(first + 7 * stride));
  if (w8 !== 0) sum = addProduct(sum, splat(w8), v128.load(first + 8 * stride));
  if (w9 !== 0) sum = addProduct(sum, splat(w9), v128.load(first + 9 * stride));
  if (w10 !== 0) sum = addProduct(sum, splat(w10), v128.load(first + 10 * stride));
  if (w11 !== 0) sum = addProduct(sum, splat(w11), v128.load(first + 11 * stride));
  if (w12 !== 0) sum = addProduct(sum, splat(w12), v128.load(first + 12 * stride));
  if (w13 !== 0) sum = addProduct(sum, splat(w13), v128.load(first + 13 * stride));
  if (w14 !== 0) sum = addProduct(sum, splat(w14), v128.load(first + 14 * stride));
  if (w15 !== 0) sum = addProduct(sum, splat(w15), v128.load(first + 15 * stride));
  return sum;
}

export function finiteOrZero(value: v128): v128 {
  return v128.and(value, f64x2.eq(f64x2.sub(value, value), splat(0)));
}
