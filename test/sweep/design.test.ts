import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkModel } from "../../src/model/check.js";
import { exp, log, normalQuantile } from "../../src/sampling/portable-math.js";
import { checkDesign } from "../../src/sweep/check-design.js";
import { createRowSource, rowCount, sliceTable, variedNames } from "../../src/sweep/design.js";
import { packTable } from "../../src/sweep/table.js";
import { logistic } from "./support.js";

const check = (design) => checkDesign(checkModel(logistic), design);

function columnsOf(given, table) {
  const design = check(given);
  const names = variedNames(design);
  const values = createRowSource(design)(0, rowCount(design), table);
  return Object.fromEntries(names.map((name, i) => [name, [...values.filter((_, cell) => cell % names.length === i)]]));
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const covariance = (a, b) => mean(a.map((value, i) => value * b[i])) - mean(a) * mean(b);

describe("grids", () => {
  test("the last name changes fastest", () => {
    expect(columnsOf({ vary: { r: [1, 2], K: { from: 30, to: 10, count: 3 } } })).toEqual({
      r: [1, 1, 1, 2, 2, 2],
      K: [30, 20, 10, 30, 20, 10],
    });
  });

  test("values are the decimals that a person would type", () => {
    expect(columnsOf({ vary: { r: { from: -0.3, to: 0.4, count: 8 } } }).r).toEqual([
      -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4,
    ]);
    expect(columnsOf({ vary: { r: { from: 1e-8, to: 1e4, count: 5, scale: "log" } } }).r).toEqual([
      1e-8, 1e-5, 0.01, 10, 1e4,
    ]);
  });

  test("a long axis is evenly spaced to rounding", () => {
    const { r } = columnsOf({ vary: { r: { from: 1, to: 2, count: 7001 } } });
    expect(Math.max(...r.map((value, i) => Math.abs(value - 1 - i / 7000)))).toBeLessThan(2e-15);
  });

  test("a table is crossed with a grid, and changes slowest", () => {
    const table = packTable([
      { r: 1, x: 3 },
      { x: 4, r: 2 },
    ]);
    expect(columnsOf({ table: table.shape, vary: { K: [7, 8] } }, table.rows)).toEqual({
      r: [1, 1, 2, 2],
      x: [3, 3, 4, 4],
      K: [7, 8, 7, 8],
    });
  });
});

describe("samples", () => {
  test.each([1, 2, 7, 64, 1000, 4097])("a Latin hypercube of %i has one point in each stratum", (samples) => {
    const columns = columnsOf({ vary: { r: { from: 0, to: 1 }, K: { from: 1, to: 1e6, scale: "log" } }, samples });
    const strata = (values) => values.map((value) => Math.floor(value * samples)).sort((a, b) => a - b);
    const every = [...Array(samples).keys()];
    expect(strata(columns.r)).toEqual(every);
    expect(strata(columns.K.map((K) => Math.log10(K) / 6))).toEqual(every);
  });

  // The moments are SciPy's. The tolerances are four standard errors of a random sample.
  test.each(["latin-hypercube", "random"])("%s samples have their distributions, independently", (sampling) => {
    const vary = {
      r: { distribution: "normal", mean: 1, sd: 2, min: 0 },
      K: { distribution: "triangular", from: 0.5, mode: 1, to: 2 },
      x: { distribution: "normal", mean: 0, sd: 1 },
    };
    const { r, K, x } = columnsOf({ vary, samples: 40_000, sampling });
    expect(Math.min(...r)).toBeGreaterThanOrEqual(0);
    for (const [values, centre, variance] of [
      [r, 2.0183209, 1.9447017],
      [K, 7 / 6, 7 / 72],
      [x, 0, 1],
    ]) {
      expect(Math.abs(mean(values) - centre)).toBeLessThan(0.02 * Math.sqrt(variance));
      expect(Math.abs(covariance(values, values) / variance - 1)).toBeLessThan(0.035);
    }
    for (const [a, b] of [
      [r, K],
      [r, x],
      [K, x],
      [x.slice(1), x.slice(0, -1)],
    ]) {
      expect(Math.abs(covariance(a, b)) / Math.sqrt(covariance(a, a) * covariance(b, b))).toBeLessThan(0.02);
    }
  });

  test("the seed alone decides the points", () => {
    const draw = (seed) => columnsOf({ vary: { r: { from: 0, to: 1 } }, samples: 20, seed }).r;
    expect(draw(undefined)).toEqual(draw(1));
    expect(draw(2).filter((value) => draw(1).includes(value))).toEqual([]);
  });

  test("every value of a list meets the same samples", () => {
    const { r, K } = columnsOf({ vary: { K: [1, 2], r: { from: 0, to: 1 } }, samples: 3 });
    expect(K).toEqual([1, 1, 1, 2, 2, 2]);
    expect(r.slice(0, 3)).toEqual(r.slice(3));
  });
});

test("any rows can be produced alone, with only their part of the table", () => {
  const table = packTable({ x: [1, 2, 3] });
  const design = check({ table: table.shape, vary: { r: { from: 0, to: 1 }, K: [1, 2] }, samples: 5 });
  const whole = createRowSource(design)(0, 30, table.rows);
  const property = fc.property(fc.nat(29), fc.nat(29), (a, b) => {
    const [start, rows] = [Math.min(a, b), Math.abs(a - b) + 1];
    const part = createRowSource(design)(start, rows, sliceTable(design, table.rows, start, rows));
    expect(part).toEqual(whole.slice(3 * start, 3 * (start + rows)));
  });
  fc.assert(property, { seed: 1 });
});

test("the last of a billion samples needs none of the others", () => {
  const [value] = createRowSource(check({ vary: { r: { from: 2, to: 3 } }, samples: 1e9 }))(1e9 - 1, 1);
  expect(Math.floor(value)).toBe(2);
});

test("the portable functions agree with Math and with SciPy", () => {
  const property = fc.property(fc.double({ min: -690, max: 690, noNaN: true }), (x) => {
    const y = Math.exp(x);
    expect(Math.abs(exp(x) / y - 1)).toBeLessThanOrEqual(2 * Number.EPSILON);
    expect(Math.abs(log(y) - Math.log(y))).toBeLessThanOrEqual(3 * Number.EPSILON * Math.abs(Math.log(y)));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
  const quantiles = [
    [1e-15, -7.941345326170998],
    [1e-5, -4.264890793922825],
    [0.3, -0.5244005127080409],
    [0.975, 1.959963984540054],
  ];
  for (const [p, z] of quantiles) expect(normalQuantile(p)).toBeCloseTo(z, 13);
});

const huge = { from: 0, to: 1, count: 100_000 };
test.each([
  [{ vary: { r: huge, K: huge } }, "10,000,000,000 rows (100000 x 100000), and the limit is 1,000,000,000"],
  [{ vary: { r: { from: 0, to: 1 } }, samples: 1e12 }, "1,000,000,000,000 rows"],
  [{ vary: {} }, "nothing is varied"],
  [{ vary: { k: [1] } }, 'Did you mean "K"?'],
  [{ vary: { r: [] } }, "the list is empty"],
  [{ vary: { r: [1, Number.NaN] } }, "vary.r[1]: expected a finite number"],
  [{ vary: { r: 3 } }, "expected a list of numbers"],
  [{ vary: { r: { from: 0, to: 1, cuont: 3 } } }, 'Did you mean "count"?'],
  [{ vary: { r: { from: 0, to: 1, count: 1 } } }, "one value cannot span"],
  [{ vary: { r: { from: 0, to: 1, count: 3, scale: "log" } } }, "positive ends"],
  [{ vary: { r: { from: 0, to: 1 } } }, "how many values"],
  [{ vary: { r: [1] }, samples: 5 }, "nothing to sample"],
  [{ vary: { r: { distribution: "normal", mean: 0, sd: 1, min: 2, max: 1 } }, samples: 5 }, "min and max leave"],
  [{ vary: { r: { distribution: "triangular", from: 0, mode: 2, to: 1 } }, samples: 5 }, "from <= mode <= to"],
  [{ vary: { r: [1] }, table: { names: ["r"], rows: 1 } }, "already a column of the table"],
])("refuses %j", (design, message) => {
  expect(() => check(design)).toThrow(message);
});

test.each([
  [[], "no rows"],
  [{ r: [1, 2], K: [1] }, "1 values, but the first column has 2"],
  [[{ r: 1 }, { K: 2 }], "table.r[1]: expected a finite number"],
  [{ r: ["1"] }, "table.r[0]: expected a finite number"],
  ["r\n1", "a list of rows"],
])("refuses the table %j", (table, message) => {
  expect(() => packTable(table)).toThrow(message);
});
