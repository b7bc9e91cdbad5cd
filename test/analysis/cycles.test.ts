import { describe, expect, test } from "vitest";
import { bifurcations } from "../../src/analysis/bifurcations/index.js";
import { cycles } from "../../src/analysis/cycles/index.js";
import { InputError } from "../../src/errors.js";
import { plotBifurcations, plotCycles } from "../../src/plot/index.js";
import { testCases } from "../cases.js";
import * as standard from "./standard.js";
import { expectClose } from "./support.js";

testCases("cycles");

const { ode } = standard;
const plane = { signed: ["x", "y"] };
const follow = (model, name, from, to, more) =>
  bifurcations(model, { vary: { [name]: { from, to } }, cycles: true, ...more });
const found = ({ cyclePoints }) => cyclePoints.map(({ type }) => type);

/** Circles of radius squared 1 +- sqrt(1 + m), which meet in a fold at m = -1. */
const nested = ode(
  { x: 1, y: 0 },
  { m: -0.5 },
  { x: "x*g - y", y: "y*g + x" },
  { ...plane, definitions: { q: "x^2 + y^2", g: "m + 2*q - q^2" } },
);
const seasonal = ode({ N: 1 }, { a: 0.5 }, { N: "N*(1 + a*sin(2*pi*t) - N)" });
const culled = ode(
  { N: 50 },
  { h: 0.3 },
  { N: "N*(1 - N/100)" },
  { events: [{ at: { every: 1 }, set: { N: "(1 - h)*N" } }] },
);
const measles = ode(
  { S: 0.06, E: 0.001, I: 0.001, R: 0.938, C: 0 },
  { e: 0.1, mu: 0.02, sigma: 45.625, gamma: 73 },
  {
    S: "mu*(E + I + R) - cases",
    E: "cases - (sigma + mu)*E",
    I: "sigma*E - (gamma + mu)*I",
    R: "gamma*I - mu*R",
    C: "cases",
  },
  { definitions: { cases: "1250*(1 + e*cos(2*pi*t))*S*I" } },
);

describe("cycles", () => {
  test("a stable one, and an unstable one within it", () => {
    const list = cycles(nested).cycles;
    expect(list.map(({ stable }) => stable)).toEqual([true, false]);
    const [outer, inner] = [1 + Math.SQRT1_2, 1 - Math.SQRT1_2];
    expectClose(
      list.map(({ period, maximum }) => [period, maximum.x ** 2]),
      [
        [2 * Math.PI, outer],
        [2 * Math.PI, inner],
      ],
      1e-8,
    );
    expectClose(
      list[1].multipliers.map(({ re }) => re),
      [Math.exp(8 * Math.PI * inner * (1 - inner)), 1],
      1e-5,
    );
    const { time, states } = list[1];
    expectClose([time[0], time.at(-1), states.x[50] ** 2 + states.y[50] ** 2], [0, 2 * Math.PI, inner], 1e-6);
  });

  test.each([
    [1e8, 1e-5, 1e-7],
    [1e-9, 1e12, 1e6],
  ])("units of %d, %d and %d change nothing", (prey, predator, rate) => {
    const [{ minimum, maximum }, ...others] = cycles(standard.rescaledPredation(prey, predator, rate), {
      set: { K: 6 },
    }).cycles;
    // SciPy's DOP853.
    expectClose([minimum.X / prey, maximum.Y / predator, others.length], [0.2002, 2.36358, 0], 3e-4);
  });

  test("the saddle cycles of Lorenz's model, which no run reaches", () => {
    const list = cycles(standard.lorenz, { set: { rho: 20 }, starts: 1 }).cycles;
    expect(list.map(({ stable }) => stable)).toEqual([false, false]);
    // By Liouville's formula the multipliers multiply to the contraction of volume.
    const [{ multipliers, period }] = list;
    expectClose(
      multipliers.reduce((product, { re }) => product * re, 1),
      Math.exp(-(10 + 1 + 8 / 3) * period),
      1e-3,
    );
  });

  test("a cycle of prey and predator is unstable if a third species can invade it", () => {
    const model = {
      ...nested,
      states: { ...nested.states, z: 0 },
      equations: { ...nested.equations, z: "z*(x^2 - 0.8 - z)" },
    };
    const outer = cycles(model).cycles.find(({ present, maximum }) => !present.includes("z") && maximum.x > 1);
    expect(outer.stable).toBe(false);
    expectClose(outer.multipliers[0].re, Math.exp(2 * Math.PI * ((1 + Math.SQRT1_2) / 2 - 0.8)), 1e-6);
  });

  test("a conserved total takes no part in stability", () => {
    const flows = { definitions: { uptake: "2*N*P/(1 + N)", grazing: "1.5*Z*P/(1 + P)" } };
    const plankton = { P: "uptake - grazing - 0.1*P", Z: "0.7*grazing - 0.2*Z" };
    const closed = ode({ N: 2, P: 0.5, Z: 0.5 }, {}, { N: "0.1*P + 0.2*Z + 0.3*grazing - uptake", ...plankton }, flows);
    const reduced = ode({ P: 0.5, Z: 0.5 }, {}, plankton, { definitions: { N: "3 - P - Z", ...flows.definitions } });
    const [whole, part] = [closed, reduced].map((model) => cycles(model, { starts: 1 }).cycles[0]);
    expect([whole.stable, whole.multipliers.length]).toEqual([true, 2]);
    expectClose([whole.period, whole.minimum.P], [part.period, part.minimum.P], 1e-7);
  });

  test("a harvest that a threshold triggers", () => {
    const [cycle] = cycles({ ...culled, events: [{ when: "N > 80", set: { N: "N/2" } }] }).cycles;
    expectClose([cycle.period, cycle.minimum.N, cycle.maximum.N], [Math.log(6), 40, 80], 1e-8);
  });

  test("neutral cycles are one entry, and a damped oscillation is none", () => {
    expect(cycles(standard.predatorPrey)).toMatchObject({
      cycles: [{ stable: null }],
      warnings: [expect.stringMatching(/family/)],
    });
    expect(cycles(standard.rescaledPredation(1, 1, 1), { set: { K: 4.66 } })).toEqual({
      status: "ok",
      cycles: [],
      warnings: [],
    });
  });

  test("chaos is not taken for a stable cycle", () => {
    const result = cycles(standard.foodChain, { starts: 2 });
    expect(new Set(result.cycles.map(({ stable }) => stable))).toEqual(new Set([false]));
    expect(result.warnings.join()).toMatch(/without repeating/);
  });

  test("with a delay, the stable cycle without multipliers", () => {
    const result = cycles(ode({ N: 0.5 }, {}, { N: "N*(1 - delay(N, 2))" }));
    expect(result).toMatchObject({
      cycles: [{ stable: true, multipliers: [] }],
      warnings: [expect.stringMatching(/delays/)],
    });
    const [{ period, minimum, maximum }] = result.cycles;
    // The method of steps with SciPy's DOP853.
    expectClose([period, minimum.N, maximum.N], [8.8054873, 0.06852959, 2.9018148], 1e-4);
  });
});

describe("forced cycles", () => {
  test("a seasonal logistic stock forgets its start at its mean rate", () => {
    const list = cycles(seasonal, { period: 1 }).cycles;
    expect(list).toMatchObject([{ period: 1, stable: true }]);
    expectClose(
      list[0].multipliers.map(({ re }) => re),
      [Math.exp(-1)],
      1e-6,
    );
  });

  test("a yearly cull", () => {
    const [{ minimum, maximum, multipliers }] = cycles(culled, { period: 1 }).cycles;
    const low = (100 * (0.7 * Math.E - 1)) / (Math.E - 1);
    expectClose([minimum.N, maximum.N, multipliers[0].re], [low, low / 0.7, 1 / (0.7 * Math.E)], 1e-6);
  });

  test("a table that repeats", () => {
    const inputs = { r: { time: [0, 1, 2], values: [0, 1, 0], period: 2 } };
    const [{ multipliers }] = cycles(ode({ N: 1 }, {}, { N: "N*(r - N)" }, { inputs }), { period: 2 }).cycles;
    expectClose(multipliers[0].re, Math.exp(-1), 1e-6);
  });

  test("measles every second year, beside the unstable yearly cycle", () => {
    const result = cycles(measles, { period: 1, starts: 2 });
    expect(result.cycles[0]).toMatchObject({ period: 2, stable: true });
    // Shooting with the variational equations, by SciPy's DOP853.
    expectClose(result.cycles.find(({ period }) => period === 1).multipliers[0].re, -1.28153035, 1e-5);
    expect(result.warnings).toEqual([expect.stringMatching(/leave out C/)]);
  });
});

describe("branches of cycles", () => {
  test("turn at a fold, after a subcritical Hopf point", () => {
    const result = follow(nested, "m", -2, 1);
    const [{ ends, values, maximum, stable }, ...others] = result.cycleBranches;
    expect([ends, found(result), others, stable[1], stable.at(-1)]).toEqual([
      ["hopf", "range"],
      ["fold"],
      [],
      false,
      true,
    ]);
    expectClose([result.cyclePoints[0].value, result.cyclePoints[0].maximum.x], [-1, 1], 1e-5);
    for (const [k, m] of values.entries()) expect((maximum.x[k] ** 2 - 1) ** 2 - 1).toBeCloseTo(m, 6);
  });

  test("join two Hopf points once, through two canard explosions", () => {
    const neuron = ode({ x: 1, y: 0 }, { I: 0 }, { x: "x - x^3/3 - y + I", y: "0.08*(x + 0.7 - 0.8*y)" }, plane);
    const result = follow(neuron, "I", 0, 2);
    expect([result.cycleBranches.map(({ ends }) => ends), found(result)]).toEqual([
      [["hopf", "hopf"]],
      ["fold", "fold"],
    ]);
    // The model is symmetric about I = 7/8.
    expectClose(result.cyclePoints[0].value + result.cyclePoints[1].value, 1.75, 1e-8);
  });

  test("end at Lorenz's homoclinic orbit", () => {
    const [{ ends, values }] = follow(standard.lorenz, "rho", 13, 24.8).cycleBranches;
    expect(ends).toEqual(["hopf", "infinite-period"]);
    expectClose(values.at(-1), 13.9265574, 1e-5);
  });

  test("double as Ricker's map does", () => {
    const yearly = ode(
      { N: 0.5 },
      { r: 1 },
      { N: "-N" },
      { events: [{ at: { every: 1 }, set: { N: "N*exp(1 + r*(1 - N))" } }] },
    );
    const { cyclePoints, branches } = follow(yearly, "r", 1.5, 2.67, { period: 1 });
    expectClose(
      cyclePoints.map(({ value, period }) => [value, period]),
      [
        [2, 1],
        [2.526468, 2],
        [2.656353, 4],
      ],
      1e-6,
    );
    expect(branches).toEqual([]);
  });

  test("double in seasonal measles", () => {
    const { cyclePoints } = follow(measles, "e", 0.02, 0.05, { period: 1 });
    expect(cyclePoints).toMatchObject([{ type: "period-doubling", period: 1, changesStability: true }]);
    expectClose(cyclePoints[0].value, 0.04543726, 1e-5);
  });

  test("meet a torus, and an invader, where the mean growth rate changes sign", () => {
    const rider = (equations, more) =>
      ode(
        { N: 1, ...Object.fromEntries(Object.keys(equations).map((name) => [name, 0.1])) },
        { a: 0.5, d: 1 },
        { ...seasonal.equations, ...equations },
        more,
      );
    const swirling = rider({ x: "x*(N - d - x^2 - y^2) - y", y: "y*(N - d - x^2 - y^2) + x" }, plane);
    const results = [swirling, rider({ z: "z*(N - d - z)" })].map((model) =>
      follow(model, "d", 0.8, 1.3, { period: 1 }),
    );
    expect(results.map(found)).toEqual([["torus"], ["branch-point"]]);
    expectClose(
      results.map(({ cyclePoints }) => cyclePoints[0].value),
      [1, 1],
      1e-6,
    );
  });
});

test("the pictures name what they show", () => {
  expect(plotCycles(cycles(nested))).toMatch(/unstable, period 6\.283/);
  expect(plotBifurcations(follow(nested, "m", -2, 1))).toMatch(
    /stable cycle[\s\S]*unstable cycle[\s\S]*fold of cycles/,
  );
});

test.each([
  [() => cycles(seasonal), /equations\.N: it depends on time[\s\S]*give its period/],
  [() => cycles(seasonal, { period: 0.7 }), /does not repeat every 0\.7/],
  [() => cycles(seasonal, { period: -1 }), /period/],
  [() => cycles(nested, { period: 1 }), /does not depend on time/],
  [() => cycles(culled), /events\.0: it depends on time/],
  [() => cycles(culled, { period: 1.5 }), /events\.0 does not repeat/],
  [() => cycles({ ...culled, events: [{ at: [1, 2], set: { N: 1 } }] }, { period: 1 }), /does not repeat/],
  [() => cycles({ ...culled, events: [{ when: "N > 80", stop: true }] }), /stop/],
  [() => follow(standard.blowflies, "P", 1, 9), /delays cannot be followed/],
  [() => follow(seasonal, "a", 0, 1), /depends on t/],
  [() => follow(seasonal, "a", 0, 1, { cycles: false, period: 1 }), /Add the option cycles/],
])("bad input %# is refused", (run, message) => {
  expect(run).toThrow(InputError);
  expect(run).toThrow(message);
});
