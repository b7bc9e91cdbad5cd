import { describe, expect, test } from "vitest";
import { bifurcations } from "../../src/analysis/bifurcations/index.js";
import { equilibria } from "../../src/analysis/equilibria/index.js";
import * as standard from "./standard.js";
import { expectClose } from "./support.js";

const { ode, seeded } = standard;
const ROUNDS = 12;
const between = (random, low, high) => low * (high / low) ** random();

/** The roots of a function of one positive variable, by a fine scan and bisection. */
function rootsOf(f, low, high) {
  const grid = Array.from({ length: 20001 }, (_, k) => low * (high / low) ** (k / 20000));
  return grid.slice(1).flatMap((end, k) => {
    let [a, b] = [grid[k], end];
    if (f(a) > 0 === f(b) > 0) return [];
    for (let halving = 0; halving < 60; halving++) {
      const middle = (a + b) / 2;
      [a, b] = f(middle) > 0 === f(a) > 0 ? [middle, b] : [a, middle];
    }
    return [a];
  });
}

/** The same model with each state counted in a random unit, and started anywhere unless it keeps a total. */
function disguised({ model, closed }, random) {
  const names = Object.keys(model.states);
  const units = Object.fromEntries(names.map((name) => [name, between(random, 1e-9, 1e9)]));
  const each = (entry) => Object.fromEntries(names.map(entry));
  const start = (name) => (closed ? model.states[name] * units[name] : between(random, 1e-12, 1e12));
  return {
    units,
    model: {
      ...model,
      states: each((name) => [`${name}_scaled`, start(name)]),
      definitions: each((name) => [name, `${name}_scaled/${units[name]}`]),
      equations: each((name) => [`${name}_scaled`, `${units[name]}*(${model.equations[name]})`]),
    },
  };
}

// Each draws a model, and gives the positive values that `state` has at its equilibria, from one scalar equation.
const KINDS = {
  "an exothermic reactor": (random) => {
    const [B, b, Da] = [between(random, 5, 22), 3 * random(), between(random, 0.005, 0.3)];
    const model = ode(
      { x: 0, y: 0 },
      { B, b, Da },
      { x: "Da*(1 - x)*exp(y) - x", y: "B*Da*(1 - x)*exp(y) - (1 + b)*y" },
    );
    return { model, state: "y", roots: rootsOf((y) => B / (1 + Math.exp(-y) / Da) - (1 + b) * y, 1e-4, 30) };
  },
  "a reactor with Arrhenius kinetics": (random) => {
    const Tc = between(random, 285, 320);
    const rate = "7.2e10*exp(-8750/T)*C";
    const model = ode({ C: 1, T: 1 }, { Tc }, { C: `1 - C - ${rate}`, T: `350 - T + 209*${rate} + 2.09*(Tc - T)` });
    const heat = (T) => 350 - T + 209 / (1 + Math.exp(8750 / T) / 7.2e10) + 2.09 * (Tc - T);
    return { model, state: "T", roots: rootsOf(heat, 200, 600) };
  },
  "a tumour and its immune response": (random) => {
    const [s, m] = [between(random, 3e3, 5e4), between(random, 1e-10, 1e-9)];
    const model = ode(
      { E: 1, T: 1 },
      { s, m },
      { E: "s + 0.1245*E*T/(2.019e7 + T) - m*E*T - 0.0412*E", T: "0.18*T*(1 - 2e-9*T) - 1.101e-7*E*T" },
    );
    const rate = (T) => s + ((0.18 * (1 - 2e-9 * T)) / 1.101e-7) * ((0.1245 * T) / (2.019e7 + T) - m * T - 0.0412);
    return { model, state: "T", roots: rootsOf(rate, 1, 5e8) };
  },
  "a toggle switch": (random) => {
    const [a, b] = [between(random, 2, 200), between(random, 2, 200)];
    const model = ode({ u: 1, v: 1 }, { a, b }, { u: "a/(1 + v^2.5) - u", v: "b/(1 + u^3) - v" });
    return { model, state: "u", roots: rootsOf((u) => a / (1 + (b / (1 + u ** 3)) ** 2.5) - u, 1e-8, 300) };
  },
  "a closed epidemic with limited treatment": (random) => {
    const [beta, c] = [between(random, 0.1, 1), between(random, 0.1, 1)];
    const cure = "0.1*I + c*I/(1 + I/2000)";
    const model = ode(
      { S: 999000, I: 1000, R: 0 },
      { beta, c },
      { S: "0.05*R - beta*S*I/(S + I + R)", I: `beta*S*I/(S + I + R) - (${cure})`, R: `${cure} - 0.05*R` },
    );
    const loss = (I) => 0.1 + c / (1 + I / 2000);
    const growth = (I) => beta * (1 - (I + (I * loss(I)) / 0.05) / 1e6) - loss(I);
    return { model, closed: true, state: "I", roots: rootsOf(growth, 1e-3, 1e6) };
  },
  "a receptor and its ligand, both conserved": (random) => {
    const [R, L, K] = [between(random, 1e-3, 1e3), between(random, 1e-3, 1e3), between(random, 1e-3, 1e3)];
    const model = ode({ R, L, C: 0 }, { K }, { R: "K*C - R*L", L: "K*C - R*L", C: "R*L - K*C" });
    const sum = R + L + K;
    return { model, closed: true, state: "C", roots: [(2 * R * L) / (sum + Math.sqrt(sum ** 2 - 4 * R * L))] };
  },
};

test.each(Object.keys(KINDS))("every equilibrium of %s is found, whatever the units, start and seed", (kind) => {
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const random = seeded(seed);
    random();
    const drawn = KINDS[kind](random);
    const { model, units } = disguised(drawn, random);
    const values = equilibria(model, { seed })
      .equilibria.map(({ state }) => state[`${drawn.state}_scaled`] / units[drawn.state])
      .filter((value) => value > 0);
    expect(values, `seed ${seed}`).toHaveLength(drawn.roots.length);
    expectClose(
      values.sort((a, b) => a - b),
      drawn.roots,
      1e-7,
    );
  }
});

test("the initial values change no result", () => {
  const set = { S: 1e-7, E: 3e12, I: 0 };
  expect(equilibria(standard.measles, { set })).toEqual(equilibria(standard.measles));
  const vary = { beta: { from: 1e-9, to: 1e-8 } };
  expect(bifurcations(standard.measles, { vary, set })).toEqual(bifurcations(standard.measles, { vary }));
});

describe("a closed population", () => {
  const { conserved, equilibria: found } = equilibria(standard.waningImmunity);

  test("is judged within its total", () => {
    expect(conserved).toEqual([{ weights: { S: 1, I: 1, R: 1 }, total: 1000 }]);
    expect(found.map(({ stable, type }) => [stable, type])).toEqual([
      [false, "saddle"],
      [true, "stable focus"],
    ]);
  });

  test("has the polynomial of the system with one state eliminated", () => {
    const { beta, gamma, omega } = standard.waningImmunity.parameters;
    const force = (beta * 2000) / 9;
    expectClose(found[1].characteristicPolynomial, [1, force + omega, force * (gamma + omega)]);
    expect(found[1].routhHurwitz.every(({ holds }) => holds)).toBe(true);
  });

  test("that splits in fixed shares has its head count among its totals", () => {
    const fatal = ode({ S: 99, I: 1, R: 0, D: 0 }, {}, { S: "-S*I", I: "S*I - 4*I", R: "3*I", D: "I" });
    const [heads, ...others] = equilibria(fatal).conserved;
    expect([heads, others.length]).toEqual([{ weights: { S: 1, I: 1, R: 1, D: 1 }, total: 100 }, 1]);
  });

  test("is not closed if it leaks only when crowded", () => {
    const crowded = ode({ x: 1, y: 1 }, {}, { x: "y - x - if(x > 50*y, x^2, 0)", y: "x - y" });
    expect(equilibria(crowded).conserved).toEqual([]);
  });
});

describe("a rest on a threshold", () => {
  const sliding = (model, options) => equilibria(model, options).equilibria.filter(({ type }) => type === "sliding");
  const fishery = ode({ N: 90 }, { E: 0.6 }, { N: "0.5*N*(1 - N/100) - if(N > 40, E*N, 0)" });

  test("is stable if both sides push towards it, and absent if one side passes through", () => {
    expect(sliding(fishery)).toMatchObject([{ state: { N: 40 }, stable: true, eigenvalues: [] }]);
    expect(sliding(fishery, { set: { E: 0.2 } })).toEqual([]);
    expect(sliding(ode({ N: 1 }, {}, { N: "N*if(N < 3, -1, 9 - N)" }))).toMatchObject([
      { state: { N: 3 }, stable: false },
    ]);
  });

  test("has the rate at which it is approached along the threshold", () => {
    // With I held at 50, R' = 0.1*50 - 0.02*R.
    const cases = "if(I > 50, 0.05, 0.4)*S*I/1000";
    const model = ode(
      { S: 990, I: 10, R: 0 },
      {},
      { S: `0.02*R - ${cases}`, I: `${cases} - 0.1*I`, R: "0.1*I - 0.02*R" },
    );
    const [{ state, stable, eigenvalues }, ...others] = sliding(model);
    expectClose([...Object.values(state), eigenvalues[0].re], [700, 50, 250, -0.02]);
    expect([stable, eigenvalues.length, others]).toEqual([true, 1, []]);
  });

  test("is not claimed at a mere corner, and is warned of where it is not looked for", () => {
    expect(sliding(ode({ N: 1 }, {}, { N: "if(N < 2, 2 - N, 6 - 3*N)" }))).toEqual([]);
    expect(bifurcations(fishery, { vary: { E: { from: 0, to: 0.2 } } }).warnings.join()).toMatch(/threshold/);
  });
});

test("a count of cases, which hides an endemic state, is named", () => {
  const { states, equations } = standard.measles;
  const counted = { ...standard.measles, states: { ...states, C: 0 }, equations: { ...equations, C: "beta*S*I" } };
  expect(equilibria(counted).warnings).toEqual([expect.stringMatching(/No rate depends on C/)]);
});

test("progress is reported, and an error from the callback stops the search", () => {
  const seen = [];
  equilibria(standard.competition, { onProgress: (progress) => seen.push(progress) });
  expect(seen).toEqual([0, 1, 2, 3].map((done) => ({ stage: "faces searched", done, total: 4 })));
  const onProgress = () => {
    throw new Error("enough");
  };
  expect(() => equilibria(standard.competition, { onProgress })).toThrow("enough");
});
