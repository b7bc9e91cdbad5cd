import fc from "fast-check";
import { expect, test } from "vitest";
import { TextBuffer } from "../../src/runtime/text-buffer.js";

/** The values whose text differs from the engine's own. */
function miswritten(values) {
  const buffer = new TextBuffer(0);
  for (const value of values) {
    buffer.addNumber(value);
    buffer.add(Uint8Array.of(10));
  }
  const lines = new TextDecoder().decode(buffer.content()).split("\n");
  expect(lines).toHaveLength(values.length + 1);
  return values.filter((value, i) => lines[i] !== (Object.is(value, -0) ? "-0" : String(value)));
}

const fromBits = (bits) => new Float64Array(BigUint64Array.of(bits).buffer)[0];
const bitsOf = (value) => new BigUint64Array(Float64Array.of(value).buffer)[0];
const withNeighbours = (value) => [-1n, 0n, 1n].map((step) => fromBits(bitsOf(value) + step)).filter(Number.isFinite);
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

test("powers of two and of ten, short decimals, and their neighbours are written as String() writes them", () => {
  const powers = range(-1074, 1023).map((exponent) => 2 ** exponent);
  const decimals = range(-324, 308).flatMap((exponent) =>
    [1, 2, 5, 9, 12, 1234, 99999999].map((digits) => Number(`${digits}e${exponent}`)),
  );
  const small = range(0, 2000).flatMap((i) => [i, i / 8, i / 1000, 2 ** 53 - i, i * Number.MIN_VALUE]);
  const values = [...powers, ...decimals, ...small, Number.MAX_VALUE].flatMap(withNeighbours);
  expect(miswritten([...values, ...values.map((value) => -value)])).toEqual([]);
});

test("so are random doubles of every size", () => {
  const bits = fc.sample(fc.noBias(fc.bigInt(0n, 2n ** 64n - 1n)), { numRuns: 100_000, seed: 1 });
  const everyday = bits.map((pattern, i) => Number(pattern) / 10 ** (i % 30));
  expect(miswritten([...bits.map(fromBits).filter(Number.isFinite), ...everyday])).toEqual([]);
});
