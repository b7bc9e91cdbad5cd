// The shortest decimal that reads back as a given double, and the nearest among those that are as short.
// This is Schubfach (R. Giulietti, "The Schubfach way to render doubles", 2020), with 128-bit powers of ten.

export const LEAST_POWER = -292;
export const GREATEST_POWER = 324;
/** For each power of ten, its leading 128 bits rounded up: the low word, then the high. The host fills it in. */
export const POWERS = memory.data(16 * (GREATEST_POWER - LEAST_POWER + 1), 16);

const FRACTION_BITS = 52;
const HIDDEN_BIT: u64 = (<u64>1) << FRACTION_BITS;
/** Of a double seen as a whole number times a power of two. */
const EXPONENT_BIAS = 1075;

/** The last result of `shortestDigits` is to be multiplied by ten to this power. */
export let decimalExponent = 0;

/** Logarithms in fixed point, which are exact for the exponents of doubles. */
function floorLog10OfPow2(exponent: i32, timesThreeQuarters: bool): i32 {
  return (exponent * 1262611 - (timesThreeQuarters ? 524031 : 0)) >> 22;
}

function floorLog2OfPow10(exponent: i32): i32 {
  return (exponent * 1741647) >> 19;
}

function highProduct(a: u64, b: u64): u64 {
  const aLow = <u64>(<u32>a);
  const bLow = <u64>(<u32>b);
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const carry = aLow * (b >> 32) + <u64>(<u32>middle);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (carry >> 32);
}

/** The top word of a power's product with `factor`, made odd if it is not exact, so that comparisons with it are. */
function scaled(power: usize, factor: u64): u64 {
  const high = load<u64>(power, 8);
  const carried = inline.always(highProduct(load<u64>(power), factor));
  const middle = high * factor + carried;
  return (inline.always(highProduct(high, factor)) + u64(middle < carried)) | u64(middle > 1);
}

/** `value` is positive and finite. The digits may end in zeros. */
export function shortestDigits(value: f64): u64 {
  const bits = reinterpret<u64>(value);
  const fraction = bits & (HIDDEN_BIT - 1);
  const biased = <i32>(bits >> FRACTION_BITS);
  const significand = biased > 0 ? fraction | HIDDEN_BIT : fraction;
  const exponent = max(biased, 1) - EXPONENT_BIAS;
  // Below a power of two, the doubles lie twice as close.
  const isUneven = fraction === 0 && biased > 1;
  const k = floorLog10OfPow2(exponent, isUneven);
  const power = POWERS + 16 * <usize>(-k - LEAST_POWER);
  const shift = <u64>(exponent + floorLog2OfPow10(-k) + 1);

  // The value, and the ends of the interval that rounds to it, in quarters of 10^k. Ties round to an even significand.
  const isOpen = significand & 1;
  const middle = inline.always(scaled(power, (4 * significand) << shift));
  const lowest = inline.always(scaled(power, (4 * significand - 2 + u64(isUneven)) << shift)) + isOpen;
  const highest = inline.always(scaled(power, (4 * significand + 2) << shift)) - isOpen;
  decimalExponent = k;

  // The interval holds at most one multiple of 10^(k + 1), and at least one of 10^k.
  const below = middle >> 2;
  const tensBelow = 10 * (below / 10);
  const fitsTensAbove = 4 * tensBelow + 40 <= highest;
  if (below >= 10 && lowest <= 4 * tensBelow !== fitsTensAbove) return tensBelow + 10 * u64(fitsTensAbove);
  const fitsAbove = 4 * below + 4 <= highest;
  if (lowest <= 4 * below !== fitsAbove) return below + u64(fitsAbove);
  return below + u64((middle & 3) + (below & 1) > 2);
}
