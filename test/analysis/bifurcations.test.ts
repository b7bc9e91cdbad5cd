import { describe, expect, test } from "vitest";
import { bifurcations } from "../../src/analysis/bifurcations/index.js";
import { InputError } from "../../src/errors.js";
import * as standard from "./standard.js";
import { dynamics, expectClose, expectReference, paper, problem, reference } from "./support.js";

const { ode } = standard;
const follow = (model, name, [from, to], set) => bifurcations(model, { vary: { [name]: { from, to } }, set });
const signed = (equations, states = { x: 1, y: 0 }) =>
  ode(states, { p: 0 }, equations, { signed: Object.keys(states) });

/** `expected` lists every point, as its type and value. */
function expectPoints(result, expected, tolerance) {
  expect(result.status).toBe("ok");
  expect(result.points.map(({ type }) => type)).toEqual(expected.map(([type]) => type));
  expectClose(
    result.points.map(({ value }) => value),
    expected.map(([, value]) => value),
    tolerance,
  );
}

const hopfCases = Object.entries(reference).flatMap(([name, { hopf }]) =>
  hopf.map((setting) => ({ name, ...setting })),
);

test.each(hopfCases)("Hopf points of $name at $parameters", (expected) => {
  const { status, points, branches } = follow(
    paper(expected.name),
    expected.parameter,
    expected.range,
    expected.parameters,
  );
  const found = points.filter(({ type }) => type === "hopf");
  expect(status).toBe("ok");
  if (expected.value === null) {
    expect(found).toEqual([]);
    // The reference scanned other values of the parameter, so its maximum is only close to ours.
    expectClose(Math.max(...branches.at(-1).growthRate), expected.largest_real_part.value, 0.01);
    return;
  }
  expect(found).toMatchObject([{ supercritical: expected.supercritical, changesStability: true }]);
  expectReference(found[0].value, expected.value);
  expectReference(found[0].frequency, expected.frequency);
  expectReference(Object.values(found[0].state), expected.state);
  expectClose(found[0].crossingSpeed, 1.784, 3e-4);
});

describe("delayed-toxicant", () => {
  const { harvest, critical_delays } = reference["delayed-toxicant"];

  test.each([0, 20])("has the thresholds of effort of the reference at tau = %i", (tau) => {
    const { points, branches } = follow(paper("delayed-toxicant"), "E", [0, 6], { tau });
    expect(points).toMatchObject([{ type: "transcritical", invaders: ["x"] }, { type: "fold" }]);
    for (const [k, expected] of [harvest.invasion_threshold, harvest.extinction_threshold].entries()) {
      expectReference(points[k].value, expected.effort);
      expectReference(Object.values(points[k].state), expected.state);
    }
    expect(branches.map(({ present }) => present)).toEqual([
      ["T1", "T2"],
      ["x", "T1", "T2"],
    ]);
    expect([branches[1].values[0], branches[1].values.at(-1)].sort()).toEqual([0, points[0].value]);
  });

  test.each(critical_delays)("has the critical delay of the reference at $parameters $controls", (expected) => {
    const set = { ...expected.parameters, ...expected.controls };
    const { criticalDelays, branches } = follow(paper("delayed-toxicant"), "tau", [0, 60], set);
    const found = criticalDelays.find(({ state }) => Math.abs(state.x - expected.state.value[0]) < 1e-3);
    expect(branches[found.branch].stable[0]).toBe(expected.stable_without_delay);
    if (expected.tau === null) {
      expect([found.value, found.frequency]).toEqual([null, null]);
      return;
    }
    expectReference(found.value, expected.tau);
    expectReference(found.frequency, expected.frequency);
  });
});

describe.each(Object.entries(dynamics))("%s", (name, { bifurcations: known }) => {
  test.each([...new Set(known.map(({ parameter }) => parameter))])("has its known points in %s", (parameter) => {
    const expected = known.filter((point) => point.parameter === parameter);
    expectPoints(
      follow(problem(name), parameter, expected[0].range),
      expected.map(({ type, value }) => [type, value]),
    );
  });
});

describe("closed forms", () => {
  test.each([
    ["a chemostat washes out", standard.chemostat, "D", [0, 2], [["transcritical", 10 / 12]]],
    ["an Allee stock collapses", standard.allee, "h", [0, 1], [["fold", 0.4]]],
    ["two interior branches cross", standard.allee, "A", [10, 200], [["transcritical", 100]]],
    ["a competitor invades", standard.competition, "a", [0.2, 2], [["transcritical", 1]]],
    ["R0 passes 1 in a conserved population", standard.waningImmunity, "beta", [0, 1e-3], [["transcritical", 1e-4]]],
    [
      "R0 passes 1 among 1e8 hosts",
      standard.measles,
      "beta",
      [0, 1e-7],
      [["transcritical", (0.12504 * 0.20004) / 0.125e8]],
    ],
    ["the Brusselator oscillates", standard.brusselator, "b", [0, 6.5], [["hopf", 3.25]]],
    ["Mackey and Glass's delay", standard.mackeyGlass, "tau", [0, 15], [["hopf", Math.acos(-0.25) / Math.sqrt(0.15)]]],
    [
      "a range of a million",
      problem("rosenzweig-macarthur"),
      "K",
      [0, 1e6],
      [
        ["transcritical", 4 / 3],
        ["hopf", 14 / 3],
      ],
    ],
    [
      "extreme units",
      standard.rescaledPredation(1e8, 1e-5, 1e-7),
      "K",
      [0.5, 8],
      [
        ["transcritical", 4 / 3],
        ["hopf", 14 / 3],
      ],
    ],
    [
      "Lorenz's system",
      standard.lorenz,
      "rho",
      [0, 30],
      [
        ["pitchfork", 1],
        ["hopf", 470 / 19],
        ["hopf", 470 / 19],
      ],
    ],
    ["a centre stays one", standard.predatorPrey, "a", [0.1, 2], []],
    ["a neutral saddle is no Hopf point", signed({ x: "p*x + y", y: "x" }), "p", [-1, 1], []],
    ["a corner is passed", ode({ x: 1 }, { p: 0 }, { x: "p - min(x, 0.5 + x/2)" }), "p", [0, 3], []],
    [
      "a brief instability",
      signed({ x: "(1e-6 - (p - 0.3)^2)*x - y", y: "x" }),
      "p",
      [-1, 1],
      [
        ["hopf", 0.299],
        ["hopf", 0.301],
      ],
    ],
  ])("%s", (_, model, name, range, expected) => {
    expectPoints(follow(model, name, range), expected, 1e-7);
  });

  test("Nicholson's blowflies, whose extinct state has roots that no population can follow", () => {
    const slope = 0.175 * (1 - Math.log(8 / 0.175));
    expectPoints(follow(standard.blowflies, "tau", [0, 15]), [
      ["hopf", Math.acos(0.175 / slope) / Math.sqrt(slope ** 2 - 0.175 ** 2)],
    ]);
  });

  test("two lags that follow one parameter", () => {
    const model = ode({ x: 1 }, { p: 0.1, q: "2*p" }, { x: "1 - delay(x, p) - delay(x, q)" });
    const { criticalDelays } = follow(model, "p", [0, 1]);
    expectClose([criticalDelays[0].value, criticalDelays[0].frequency], [Math.PI / 3 / Math.sqrt(3), Math.sqrt(3)]);
  });

  test("an isola is one closed branch", () => {
    const result = follow(ode({ x: 1 }, { p: 0 }, { x: "1 - (x - 3)^2 - p^2" }), "p", [-3, 3]);
    expectPoints(result, [
      ["fold", -1],
      ["fold", 1],
    ]);
    expect(result.branches.map(({ ends }) => ends)).toEqual([["closed", "closed"]]);
  });

  test("every point of a branch is an equilibrium with the right stability", () => {
    const { values, states, stable } = follow(standard.allee, "h", [0, 1]).branches[1];
    for (const [k, N] of states.N.entries()) {
      expect(Math.abs(0.5 * (N / 20 - 1) * (1 - N / 100) - values[k])).toBeLessThan(1e-12);
      expect(stable[k]).toBe(Math.abs(N - 60) < 1e-6 ? null : N > 60);
    }
  });

  test("a branch that lives between the searched values is reached from the one that it leaves", () => {
    const result = follow(ode({ x: 1 }, { p: 0 }, { x: "x*(1e-4 - (p - 0.5)^2 - x)" }), "p", [0, 1]);
    expectPoints(result, [
      ["transcritical", 0.49],
      ["transcritical", 0.51],
    ]);
    expect(result.branches.map(({ ends }) => ends.join())).toEqual(["range,range", "boundary,boundary"]);
  });

  test("a branch may run off to infinity", () => {
    expect(follow(ode({ x: 1 }, { p: 0 }, { x: "1 - (1 - p)*x" }), "p", [0, 2]).branches).toMatchObject([
      { ends: ["range", "unbounded"] },
    ]);
  });
});

describe("the first Lyapunov coefficient", () => {
  test("of a planar system agrees with Guckenheimer and Holmes's formula", () => {
    // Their a is (fxxx + fxy (fxx + fyy)) / 16 here, and a unit eigenvector doubles it.
    for (const cubic of [-1, 0.5]) {
      const model = signed({ x: `2*p*x - y + x^2 + x*y + ${cubic}*x^3`, y: "x" });
      const hopf = follow(model, "p", [-0.1, 0.2]).points.find(({ type }) => type === "hopf");
      expectClose([hopf.lyapunovCoefficient, hopf.crossingSpeed], [(6 * cubic + 2) / 8, 1]);
      expect(hopf.supercritical).toBe(cubic < 0);
    }
  });

  test("with a delay gives the known amplitude of Hutchinson's cycle", () => {
    const [{ crossingSpeed, frequency, lyapunovCoefficient }] = follow(problem("hutchinson"), "tau", [0.5, 6]).points;
    expectClose(crossingSpeed, 0.25 / (1 + Math.PI ** 2 / 4));
    expectClose((-4 * crossingSpeed) / (frequency * lyapunovCoefficient), (100 ** 2 * 0.5 * 40) / (3 * Math.PI - 2));
  });

  test("decides nothing where the oscillating states are linear", () => {
    const [fishless] = follow(paper("delayed-toxicant"), "tau", [20, 30]).points;
    expect(fishless).toMatchObject({ type: "hopf", supercritical: null, changesStability: false });
  });
});

test("what could not be followed is owned up to", () => {
  const outcomes = [
    [follow(standard.closedEpidemic, "beta", [0.1, 1]), /continuum/],
    [follow(ode({ x: 1 }, { p: 0 }, { x: "p - abs(x - 2)" }), "p", [-1, 1]), /could not be followed/],
    [bifurcations(standard.competition, { vary: { a: { from: 0.2, to: 2 } }, maxBranches: 2 }), /maxBranches/],
  ];
  for (const [{ status, warnings }, message] of outcomes)
    expect([status, warnings.join()]).toEqual(["incomplete", expect.stringMatching(message)]);
});

test.each([
  [undefined, /one name with its range/],
  [{ vary: { P: { from: 1, to: 2 }, tau: { from: 1, to: 2 } } }, /not 2 names/],
  [{ vary: { tua: { from: 1, to: 2 } } }, /Did you mean "tau"/],
  [{ vary: { N: { from: 1, to: 2 } } }, /do not depend on the start/],
  [{ vary: { P: [1, 2] } }, /a range/],
  [{ vary: { P: { from: 2, to: 2 } } }, /must be below/],
  [{ vary: { tau: { from: -1, to: 2 } } }, /lag/],
  [{ vary: { P: { from: 1, to: 2 } }, set: { P: 1 } }, /both set and varied/],
])("bad options %# are refused", (options, message) => {
  expect(() => bifurcations(standard.blowflies, options)).toThrow(InputError);
  expect(() => bifurcations(standard.blowflies, options)).toThrow(message);
});
