import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Graph } from "../../src/compile/graph.js";
import { AWKWARD, between, evaluateInWasm } from "../compile/support.js";

const FEW_ULP = 4;

function vector(name, points) {
  const graph = new Graph();
  const inputs = points[0].map(() => graph.input());
  return evaluateInWasm(graph, inputs, [graph.apply(name, ...inputs)], points).flat();
}

function ulps(actual, expected) {
  if (actual === expected || Object.is(actual, expected)) return 0;
  if (!Number.isFinite(actual) || !Number.isFinite(expected)) return Infinity;
  return Math.abs(actual - expected) / Math.max(2 ** (Math.floor(Math.log2(Math.abs(expected))) - 52), 5e-324);
}

/** As in C, and unlike `Math.pow`, 1 to any power is 1. */
const reference = (name, [x, y]) => (name === "pow" && x === 1 ? 1 : Math[name](x, y));

function misses(name, points) {
  return vector(name, points)
    .map((actual, i) => ({ point: points[i], actual, expected: reference(name, points[i]) }))
    .filter(({ actual, expected }) => ulps(actual, expected) > FEW_ULP)
    .slice(0, 5);
}

const decades = (low, high) => between(low, high).map((exponent) => 10 ** exponent);
const quarterTurns = fc.integer({ min: -1e5, max: 1e5 }).map((k) => (k * Math.PI) / 2);
const angles = [between(-7, 7), between(-1e8, 1e8), decades(-300, 0), quarterTurns].map((range) => [range]);
const RANGES = {
  exp: [[between(-1, 1)], [between(-750, 712)], [decades(-300, 0)]],
  log: [[between(0.5, 2)], [decades(-323, 308)], [between(1 - 1e-7, 1 + 1e-7)]],
  tanh: [[between(-1, 1)], [between(-25, 25)], [decades(-320, 3)]],
  sin: angles,
  cos: angles,
  tan: angles,
  pow: [
    [between(0, 10), between(-5, 5)],
    [decades(-323, 308), between(-1.1, 1.1)],
    [between(0.5, 2), between(-30, 30)],
    [between(-5, 0), fc.integer({ min: -40, max: 40 })],
    [between(1 - 1e-6, 1 + 1e-6), between(-1e8, 1e8)],
  ],
};

describe.each(Object.entries(RANGES))("vector %s", (name, ranges) => {
  const isPeriodic = ranges === angles;
  const special = AWKWARD.filter((x) => !isPeriodic || !Number.isFinite(x) || Math.abs(x) < 1e9);
  const awkward = special.flatMap((x) => (name === "pow" ? special.map((y) => [x, y]) : [[x]]));
  const ordinary = ranges.flatMap((range) => fc.sample(fc.tuple(...range), { seed: 5, numRuns: 4000 }));

  it("is within a few ulp of Math", () => {
    expect(misses(name, ordinary)).toEqual([]);
  });

  it("treats special values as Math does", () => {
    expect(misses(name, awkward)).toEqual([]);
  });

  it("gives a lane the same bits beside a special value", () => {
    const points = ordinary.filter((_, i) => i % 10 === 0);
    const mixed = vector(
      name,
      points.flatMap((point, i) => [point, awkward[i % awkward.length]]),
    );
    expect(mixed.filter((_, i) => i % 2 === 0)).toEqual(vector(name, points));
  });
});
