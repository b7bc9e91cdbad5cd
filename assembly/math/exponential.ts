import { add, addProduct, choose, clamp, div, mul, splat, sub } from "./lanes";
import { leadingHalf, ROUNDER, seriesOf12, signOf, stored } from "./series";

const ONE = memory.data<f64>([1]);
const MINUS_ONE = memory.data<f64>([-1]);
const TWO = memory.data<f64>([2]);
const HALF = memory.data<f64>([0.5]);
const ROOT_HALF = memory.data<f64>([Math.SQRT1_2]);
const LOG2_E = memory.data<f64>([Math.LOG2E]);
// log 2 in two parts; the first has 26 bits, so its product with an exponent is exact.
const LN2_HIGH = memory.data<f64>([0.6931471675634384]);
const LN2_LOW = memory.data<f64>([1.2996506893889889e-8]);
const PLAIN_ROUNDER = memory.data<f64>([ROUNDER]);
const BIASED_ROUNDER = memory.data<f64>([ROUNDER + 1023]);
const SMALLEST_NORMAL = memory.data<f64>([2.2250738585072014e-308]);
const INFINITE = memory.data<f64>([Infinity]);
const UNDERFLOWING = memory.data<f64>([-760]);
const OVERFLOWING = memory.data<f64>([720]);

/** (exp(r) - 1 - r) / r^2, for |r| <= log(2) / 2. */
const EXP_SERIES = memory.data<f64>([
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800.0,
]);

/** (2 atanh(s) - 2s) / s^3 in powers of s^2, for |s| <= 0.172. */
const LOG_SERIES = memory.data<f64>([
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
  2.0 / 21,
  2.0 / 23,
  2.0 / 25,
]);

function powerOfTwo(exponent: v128): v128 {
  return i64x2.shl(add(exponent, stored(BIASED_ROUNDER)), 52);
}

function doublings(x: v128): v128 {
  return f64x2.nearest(mul(x, stored(LOG2_E)));
}

/** exp(high + low - k log 2) - 1. */
function reducedGrowth(high: v128, low: v128, k: v128): v128 {
  const r = add(sub(high, mul(k, stored(LN2_HIGH))), sub(low, mul(k, stored(LN2_LOW))));
  return addProduct(r, mul(r, r), inline.always(seriesOf12(EXP_SERIES, r)));
}

function expOfSum(high: v128, low: v128): v128 {
  const k = doublings(add(high, low));
  // Two factors, since 2^k itself can be out of range where the result is not.
  const half = f64x2.floor(mul(k, stored(HALF)));
  return mul(
    mul(add(stored(ONE), inline.always(reducedGrowth(high, low, k))), powerOfTwo(half)),
    powerOfTwo(sub(k, half)),
  );
}

export function exp(x: v128): v128 {
  return inline.always(expOfSum(clamp(x, stored(UNDERFLOWING), stored(OVERFLOWING)), splat(0)));
}

/** exp(x) - 1 without cancellation, for x >= 0. Past 40, where exp(-x) no longer shows beside 1, it stays level. */
function growthOf(x: v128): v128 {
  const limited = f64x2.pmin(x, splat(40));
  const k = doublings(limited);
  const scale = powerOfTwo(k);
  return addProduct(sub(scale, stored(ONE)), scale, inline.always(reducedGrowth(limited, splat(0), k)));
}

export function tanh(x: v128): v128 {
  const growth = inline.always(growthOf(mul(stored(TWO), f64x2.abs(x))));
  return v128.or(div(growth, add(growth, stored(TWO))), signOf(x));
}

/** exp(|x|) / 2, which is still finite a little past where exp overflows. */
function halfExp(x: v128): v128 {
  const root = exp(mul(f64x2.abs(x), stored(HALF)));
  return mul(mul(root, stored(HALF)), root);
}

export function sinh(x: v128): v128 {
  const size = f64x2.abs(x);
  const growth = growthOf(size);
  const moderate = mul(stored(HALF), add(growth, div(growth, add(growth, stored(ONE)))));
  return v128.or(choose(f64x2.lt(size, splat(40)), moderate, halfExp(x)), signOf(x));
}

export function cosh(x: v128): v128 {
  const half = halfExp(x);
  return add(half, div(splat(0.25), half));
}

/** The k for which x / 2^k lies between sqrt(1/2) and sqrt(2), for a normal x. */
function binaryExponent(x: v128): v128 {
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(stored(ONE), stored(ROOT_HALF))), 52);
  return sub(v128.or(biased, stored(PLAIN_ROUNDER)), stored(BIASED_ROUNDER));
}

/** x / 2^k - 1, which is exact. */
function mantissaOffset(x: v128, k: v128): v128 {
  return sub(i64x2.sub(x, i64x2.shl(add(k, stored(PLAIN_ROUNDER)), 52)), stored(ONE));
}

function isNormal(x: v128): v128 {
  return v128.and(f64x2.ge(x, stored(SMALLEST_NORMAL)), f64x2.lt(x, stored(INFINITE)));
}

/** How many doublings bring a subnormal x into the normal range; 0 for any other. */
function lift(x: v128): v128 {
  return v128.and(f64x2.lt(x, stored(SMALLEST_NORMAL)), splat(54));
}

function logOfNormal(x: v128, lifted: v128): v128 {
  const exponent = inline.always(binaryExponent(x));
  const f = inline.always(mantissaOffset(x, exponent));
  const k = sub(exponent, lifted);
  const s = div(f, add(stored(TWO), f));
  const square = mul(s, s);
  // log(1 + f) = 2s + s R, and 2s = f - s f keeps the leading term exact.
  const correction = mul(s, sub(f, mul(square, inline.always(seriesOf12(LOG_SERIES, square)))));
  return addProduct(sub(f, sub(correction, mul(k, stored(LN2_LOW)))), k, stored(LN2_HIGH));
}

export function log(x: v128): v128 {
  if (i64x2.all_true(isNormal(x))) return inline.always(logOfNormal(x, splat(0)));
  const lifted = lift(x);
  const scaled = mul(x, powerOfTwo(lifted));
  const special = choose(f64x2.eq(x, splat(0)), splat(-Infinity), f64x2.sqrt(x));
  return choose(isNormal(scaled), logOfNormal(scaled, lifted), special);
}

/** Within rounding of a whole number it is that number, so that floor(log10(1000)) is 3. */
function scaledLog(x: v128, scale: f64): v128 {
  const result = mul(log(x), splat(scale));
  const whole = f64x2.nearest(result);
  return choose(f64x2.le(f64x2.abs(sub(result, whole)), mul(f64x2.abs(whole), splat(F64.EPSILON))), whole, result);
}

export function log10(x: v128): v128 {
  return scaledLog(x, Math.LOG10E);
}

export function log2(x: v128): v128 {
  return scaledLog(x, Math.LOG2E);
}

/** exp(y log x), with the logarithm and the product in two parts each, since their errors grow by |y log x|. */
function powOfNormal(x: v128, y: v128, lifted: v128): v128 {
  const exponent = inline.always(binaryExponent(x));
  const f = inline.always(mantissaOffset(x, exponent));
  const k = sub(exponent, lifted);
  const reciprocal = div(stored(ONE), add(stored(TWO), f));
  const sHigh = leadingHalf(mul(f, reciprocal));
  const fHigh = leadingHalf(f);
  const sLow = mul(sub(sub(sub(f, add(sHigh, sHigh)), mul(sHigh, fHigh)), mul(sHigh, sub(f, fHigh))), reciprocal);
  const s = add(sHigh, sLow);
  const square = mul(s, s);
  const tail = addProduct(
    addProduct(add(sLow, sLow), k, stored(LN2_LOW)),
    mul(s, square),
    inline.always(seriesOf12(LOG_SERIES, square)),
  );
  const whole = mul(k, stored(LN2_HIGH));
  const logHigh = leadingHalf(add(add(whole, add(sHigh, sHigh)), tail));
  const logLow = add(add(sub(whole, logHigh), add(sHigh, sHigh)), tail);
  const yHigh = leadingHalf(y);
  const high = mul(yHigh, logHigh);
  const low = addProduct(mul(sub(y, yHigh), logHigh), y, logLow);
  return inline.always(
    expOfSum(clamp(high, stored(UNDERFLOWING), stored(OVERFLOWING)), clamp(low, stored(MINUS_ONE), stored(ONE))),
  );
}

export function pow(x: v128, y: v128): v128 {
  const finitePower = f64x2.lt(f64x2.abs(y), stored(INFINITE));
  if (i64x2.all_true(v128.and(isNormal(x), finitePower))) return powOfNormal(x, y, splat(0));
  const size = f64x2.abs(x);
  const lifted = lift(size);
  const scaled = mul(size, powerOfTwo(lifted));
  const ordinary = v128.and(isNormal(scaled), finitePower);
  const magnitude = choose(ordinary, powOfNormal(scaled, y, lifted), exp(mul(y, log(size))));
  const half = mul(y, stored(HALF));
  const integer = f64x2.eq(y, f64x2.floor(y));
  const odd = v128.and(integer, f64x2.ne(half, f64x2.floor(half)));
  const complex = v128.andnot(v128.and(f64x2.lt(x, splat(0)), ordinary), integer);
  const one = v128.or(f64x2.eq(y, splat(0)), f64x2.eq(x, stored(ONE)));
  return choose(one, stored(ONE), choose(complex, splat(NaN), v128.or(magnitude, v128.and(odd, signOf(x)))));
}
