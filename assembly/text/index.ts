// Writes numbers as JavaScript's String() does, several times as fast. A large sweep spends as long on its text as on
// its equations.

import { decimalExponent, shortestDigits } from "./shortest";

export { GREATEST_POWER, LEAST_POWER, POWERS } from "./shortest";

/** Where the host collects text. */
export const TEXT_BYTES = 32_768;
export const TEXT = memory.data(TEXT_BYTES, 16);
/** Whole blocks are copied, so `writeNumber` needs this much room, though no number is longer than 25 bytes. */
export const NUMBER_ROOM = 64;

/** Three groups of eight digits, and room to copy a block from the last of them. */
const DIGITS = memory.data(64, 16);
const GROUP: u64 = 100_000_000;
const ZEROS: u64 = 0x3030303030303030;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LETTER_E = 0x65;
/** JavaScript writes no exponent while the point falls within these places of the first digit (ECMA-262, 6.1.6.1.20). */
const FIRST_PLAIN_PLACE = -5;
const LAST_PLAIN_PLACE = 21;

/** The eight digits of a group, a byte each, the first in the lowest. Each step halves every part of the word at once. */
function spread(group: u64): u64 {
  const thousands = <u64>(<u32>group / 10_000);
  const fours = thousands | ((group - 10_000 * thousands) << 32);
  // Multiplying by 10486 / 2^20 divides four digits by 100, and by 103 / 2^10 two digits by 10.
  const hundreds = ((fours * 10_486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - 10 * tens) << 8);
}

/** Copies 32 bytes, which is quicker than copying fewer by count. */
function copyBlock(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
}

function writeGroup(at: usize, group: u32): usize {
  const digits = spread(group);
  const leadingZeros = min(ctz(digits) >> 3, 7);
  store<u64>(at, (digits | ZEROS) >> (8 * leadingZeros));
  return at + 8 - <usize>leadingZeros;
}

/** Writes a finite number at the address `at`, and returns the address after it. Unlike String(), it keeps -0. */
export function writeNumber(at: usize, signed: f64): usize {
  store<u8>(at, MINUS);
  at += <usize>(reinterpret<u64>(signed) >> 63);
  const value = abs(signed);
  if (value < <f64>GROUP && value === floor(value)) return writeGroup(at, <u32>value);

  const digits = shortestDigits(value);
  const upper = digits / GROUP;
  const top = <u64>(<u32>upper / <u32>GROUP);
  const first = top << 56;
  const second = inline.always(spread(upper - top * GROUP));
  const third = inline.always(spread(digits - upper * GROUP));
  store<u64>(DIGITS, first | ZEROS);
  store<u64>(DIGITS, second | ZEROS, 8);
  store<u64>(DIGITS, third | ZEROS, 16);
  const start = <i32>(first ? 7 : second ? 8 + (ctz(second) >> 3) : 16 + (ctz(third) >> 3));
  const end = <i32>(third ? 24 - (clz(third) >> 3) : second ? 16 - (clz(second) >> 3) : 8);
  return placePoint(at, DIGITS + start, end - start, 24 - start + decimalExponent);
}

/** Writes `count` digits, whose point comes after the first `place` of them. */
function placePoint(at: usize, digits: usize, count: i32, place: i32): usize {
  if (place < FIRST_PLAIN_PLACE || place > LAST_PLAIN_PLACE) {
    at = placePoint(at, digits, count, 1);
    store<u8>(at, LETTER_E);
    store<u8>(at, place > 0 ? PLUS : MINUS, 1);
    return writeGroup(at + 2, abs(place - 1));
  }
  if (place <= 0) {
    store<u64>(at, ZEROS);
    store<u8>(at, POINT, 1);
    copyBlock(at + 2 - place, digits);
    return at + 2 - place + count;
  }
  copyBlock(at, digits);
  if (place >= count) {
    for (let i = count; i < place; i++) store<u8>(at + i, ZERO);
    return at + place;
  }
  store<u8>(at + place, POINT);
  copyBlock(at + place + 1, digits + place);
  return at + count + 1;
}
