import { describe, expect, test } from "vitest";
import { polynomialOf, routhHurwitz } from "../../src/analysis/equilibria/routh-hurwitz.js";
import { eigenvalues } from "../../src/analysis/linear/eigenvalues.js";
import { Elimination } from "../../src/analysis/linear/elimination.js";
import { seeded } from "./standard.js";
import { expectClose } from "./support.js";

describe("eigenvalues", () => {
  test("of matrices whose symmetry stalls the plain QR iteration", () => {
    const chain = eigenvalues(Float64Array.of(0, -1, 0, 1, 0, 1, 0, -1, 0));
    expectClose(chain.map(({ im }) => 2 + im).sort(), [2 - Math.SQRT2, 2, 2 + Math.SQRT2], 1e-13);
    const cycle = eigenvalues(Float64Array.of(0, 0, 1, 1, 0, 0, 0, 1, 0));
    expectClose(
      cycle.map(({ re }) => re),
      [1, -0.5, -0.5],
      1e-13,
    );
  });

  test("match the traces of the matrix and its square, on sparse and on badly scaled matrices", () => {
    const random = seeded(1);
    for (let k = 0; k < 3000; k++) {
      const n = 3 + (k % 5);
      const entry = () =>
        k % 3 ? Math.round(4 * random() - 2) * Number(random() < 0.5) : (random() - 0.5) * 10 ** (-300 * random() ** 4);
      const matrix = Float64Array.from({ length: n * n }, entry);
      const values = eigenvalues(matrix);
      const size = Math.hypot(...matrix);
      const trace = matrix.reduce((sum, x, i) => sum + (i % (n + 1) ? 0 : x), 0);
      const traceOfSquare = matrix.reduce((sum, x, i) => sum + x * matrix[(i % n) * n + Math.floor(i / n)], 0);
      expect(values).toHaveLength(n);
      expect(Math.abs(values.reduce((sum, { re }) => sum + re, -trace))).toBeLessThanOrEqual(1e-13 * size);
      expect(Math.abs(values.reduce((sum, { re, im }) => sum + re * re - im * im, -traceOfSquare))).toBeLessThanOrEqual(
        1e-13 * size ** 2,
      );
    }
  });

  test("of a diffusion chain, whatever the units of its states", () => {
    const n = 30;
    const matrix = Float64Array.from({ length: n * n }, (_, k) => {
      const offset = (k % n) - Math.floor(k / n);
      return offset === 0
        ? -2
        : Number(Math.abs(offset) === 1) * 10 ** (8 * ((k % n) % 3) - 8 * (Math.floor(k / n) % 3));
    });
    const exact = Array.from({ length: n }, (_, k) => 2 * Math.cos(((k + 1) * Math.PI) / (n + 1)) - 2);
    expectClose(
      eigenvalues(matrix).map(({ re }) => re),
      exact,
      1e-11,
    );
  });
});

test("elimination finds the rank and the null space", () => {
  const elimination = new Elimination(3);
  elimination.matrix.set([1, 2e9, 3, 4, 5e9, 6, 7, 8e9, 9]);
  elimination.factor(1e-11);
  const [vector, ...rest] = elimination.nullSpace();
  expect(rest).toEqual([]);
  expectClose(
    [...vector].map((x) => x / vector[0]),
    [1, -2e-9, 1],
  );
});

describe("Routh-Hurwitz conditions", () => {
  const real = (...values) => values.map((re) => ({ re, im: 0 }));
  const pair = (re, im) => [
    { re, im },
    { re, im: -im },
  ];

  test("have the textbook values for a quartic", () => {
    const roots = real(-1, -2, -3, -4);
    expect(polynomialOf(roots)).toEqual([1, 10, 35, 50, 24]);
    const last = routhHurwitz(roots).at(-1);
    expect(last.condition).toBe("a1*a2*a3 - a3^2 - a1^2*a4 > 0");
    expectClose(last.value, 10 * 35 * 50 - 50 ** 2 - 100 * 24);
  });

  test("all hold exactly when every root decays, at any degree and time scale", () => {
    const random = seeded(2);
    for (let k = 0; k < 300; k++) {
      const unit = 10 ** (-9 * random());
      const pairs = Array.from({ length: 1 + (k % 9) }, () => pair(unit * (0.1 - random()), 3 * unit * random()));
      const roots = [...pairs.flat(), ...(k % 2 ? real(-unit) : [])];
      expect(routhHurwitz(roots).every(({ holds }) => holds)).toBe(roots.every(({ re }) => re < 0));
    }
  });

  test("fail on the axis", () => {
    expect(routhHurwitz([...pair(0, 0.3), ...real(-0.7)]).at(-1)).toEqual({
      condition: "a1*a2 - a3 > 0",
      value: 0,
      holds: false,
    });
  });
});
