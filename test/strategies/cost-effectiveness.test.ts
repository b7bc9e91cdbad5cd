import fc from "fast-check";
import { expect, test } from "vitest";
import { costEffectiveness } from "../../src/strategies/cost-effectiveness.js";

const analyse = (pairs) =>
  costEffectiveness(
    pairs.map(([cost, effect, eligible = true], i) => ({ controls: [`s${i}`], cost, effect, eligible })),
    1e-9,
  );

test("a table worked by hand", () => {
  // s2 costs more than s1 for less. s3 lies above the line from s1 to s4: (500 - 100)/(12 - 10) > (600 - 500)/(20 - 12).
  const rows = analyse([
    [0, 5],
    [100, 10],
    [200, 8],
    [500, 12],
    [600, 20],
  ]);
  expect(rows.map(({ dominated }) => dominated)).toEqual([false, false, true, false, false]);
  expect(rows.map(({ extendedlyDominated }) => extendedlyDominated)).toEqual([false, false, false, true, false]);
  expect(rows.map(({ icer }) => icer)).toEqual([null, 20, null, null, 50]);
  expect(rows.map(({ acer }) => acer)).toEqual([null, 20, 200 / 3, 500 / 7, 40]);
  expect(rows[4].comparedWith).toEqual(["s1"]);
});

test("differences within the accuracy make no ratio", () => {
  const rows = analyse([
    [0, 5],
    [1e-22, 5 + 1e-13],
    [100, 10],
    [100 + 1e-9, 10 + 1e-10],
  ]);
  expect(rows.map(({ dominated }) => dominated)).toEqual([false, true, false, true]);
  expect(rows[1].acer).toBeNull();
});

test("a strategy that saves money dominates doing nothing, and one that cannot be chosen dominates none", () => {
  const rows = analyse([
    [50, 5],
    [20, 6],
    [0, 99, false],
  ]);
  expect(rows.map(({ dominated }) => dominated)).toEqual([true, false, false]);
  expect(rows.map(({ acer }) => acer)).toEqual([null, -30, null]);
});

test("the frontier is exactly what no single strategy or mix of two beats", () => {
  const whole = fc.integer({ min: 0, max: 30 });
  const tables = fc.uniqueArray(fc.tuple(whole, whole), { minLength: 1, maxLength: 12, selector: String });
  fc.assert(
    fc.property(tables, (pairs) => {
      for (const [i, row] of analyse(pairs).entries()) {
        const [cost, effect] = pairs[i];
        const single = pairs.some(([c, e], j) => j !== i && c <= cost && e >= effect);
        const mixed = pairs.some(([c1, e1]) =>
          pairs.some(
            ([c2, e2]) => e1 < effect && effect < e2 && c1 * (e2 - effect) + c2 * (effect - e1) < cost * (e2 - e1),
          ),
        );
        expect([row.dominated, row.extendedlyDominated]).toEqual([single, !single && mixed]);
      }
    }),
    { seed: 7, numRuns: 300 },
  );
});
