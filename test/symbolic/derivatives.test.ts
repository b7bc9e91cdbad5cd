import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { defineModel, parseModel } from "../../src/index.js";
import { readBack } from "./oracle.js";

const FILES = ["papers", "problems", "corpus"]
  .flatMap((folder) => readdirSync(`test/fixtures/${folder}`).map((file) => `test/fixtures/${folder}/${file}`))
  .filter((file) => file.endsWith(".yaml") && !readFileSync(file, "utf8").includes("delay("));

const pointsFor = (names, seed, numRuns) =>
  fc
    .sample(fc.tuple(...names.map(() => fc.noBias(fc.integer({ min: 200_000, max: 2_000_000 })))), { seed, numRuns })
    .map((values) => Object.fromEntries(names.map((name, i) => [name, values[i] / 1_000_003])));

/** The two sides round differently, and each is a sum of terms of about the size of the largest value. */
function expectAgreement(comparisons) {
  const scale = Math.max(1, ...comparisons.map(({ kernel }) => Math.abs(kernel)));
  for (const { formula, printed, kernel } of comparisons) {
    expect(Math.abs(printed - kernel), formula).toBeLessThanOrEqual(1e-10 * Math.abs(kernel) + 1e-13 * scale);
  }
}

describe("the printed text parses back to the kernel's derivatives", () => {
  test.each(FILES)("%s", (file) => {
    const { names, compare } = readBack(parseModel(readFileSync(file, "utf8")));
    for (const point of pointsFor(names, 1, 4)) expectAgreement(compare(point));
  });

  const formulas = (leaves) =>
    fc.letrec((tie) => {
      const part = tie("formula");
      const of = (arity, write) => fc.tuple(...Array(arity).fill(part)).map((parts) => write(...parts));
      const positive = (a) => `(0.5 + (${a})^2)`;
      return {
        formula: fc.oneof(
          { maxDepth: 3, depthSize: "medium" },
          { weight: 2, arbitrary: fc.constantFrom(...leaves, "a", "b", "t", "pi", "2", "0.3", "1", "0") },
          { weight: 3, arbitrary: of(2, (a, b) => `(${a})*(${b})`) },
          of(2, (a, b) => `${a} + ${b}`),
          of(2, (a, b) => `${a} - (${b})`),
          of(2, (a, b) => `(${a})/${positive(b)}`),
          of(2, (a, b) => `x*(${a})/(b + x*${positive(b)})`),
          of(1, (a) => `-(${a})^3/3`),
          of(2, (a, b) => `pow(${positive(a)}, sin(${b}))`),
          of(1, (a) => `x^a/(b^a + x^a)*${positive(a)}^-1.5`),
          of(1, (a) => `sqrt((x - 1)^2)*log${positive(a)} + sqrt${positive(a)}`),
          of(1, (a) => `sqrt(max(y - 1, 0))*(${a})`),
          of(2, (a, b) => `exp(-(${a})^2)/exp(tanh(${b}))`),
          of(2, (a, b) => `cos(${a})*tan(sin(${b}))`),
          of(1, (a) => `abs(y - 1.1 + ${a})`),
          of(2, (a, b) => `min(x + ${a}, 1.2, y*1.3 + ${b})`),
          of(2, (a, b) => `if(x > y, ${a}, ${b})`),
        ),
      };
    }).formula;

  test("on random models", () => {
    const [free, ofStates, any] = [
      ["x", "y", "u"],
      ["x", "y"],
      ["x", "y", "u", "f", "g"],
    ].map(formulas);
    const parts = fc.tuple(free, formulas(["x", "u", "f"]), any, any, any, any, ofStates, ofStates);
    for (const [i, [f, g, dx, dy, running, path, terminal, target]] of fc
      .sample(parts, { seed: 4, numRuns: 100 })
      .entries()) {
      const { names, compare } = readBack(
        defineModel({
          states: { x: 1, y: 1 },
          parameters: { a: 1.7, b: 0.6 },
          controls: { u: { min: 0, max: 2 } },
          definitions: { f, g },
          equations: { x: dx, y: dy },
          time: { start: "b", end: { min: 1, max: 3 } },
          objective: { sense: i % 2 ? "minimize" : "maximize", running, terminal, discount: "a/10" },
          constraints: { path: [`u + ${path} <= 2`], final: [`x = y + ${target}`] },
        }),
      );
      for (const point of pointsFor(names, i, 2)) expectAgreement(compare(point));
    }
  });

  test("when nested definitions would grow exponentially if written out", () => {
    const definitions = { d0: "x*u", d1: "x + u" };
    for (let i = 2; i <= 40; i++) definitions[`d${i}`] = `sin(d${i - 1})*d${i - 2} + cos(d${i - 1} + d${i - 2})/3`;
    const { derived, names, compare } = readBack(
      defineModel({
        states: { x: 1 },
        controls: { u: {} },
        definitions,
        equations: { x: "d40" },
        time: { end: 1 },
        objective: { sense: "minimize", running: "u^2" },
      }),
    );
    expect(derived.listing.length).toBeLessThan(30_000);
    expectAgreement(compare(pointsFor(names, 1, 1)[0]));
  });
});

describe("a control's formula is a root of its switching function", () => {
  test.each([
    ["a*u^2/2", "x*u"],
    ["(u - a)^2 + x*u", "-u"],
    ["u^3", "-u*x"],
    ["u^a", "-u"],
    ["-sqrt(u)", "u*x"],
    ["-log(u + a)", "u"],
    ["exp(a*u)", "-u"],
    ["a*u", "-x*u/(0.01 + u)"],
    ["(u + 1)*(u + 2)", "-9*u"],
    ["spent^2", "-spent"],
  ])("running cost %s, rate %s", (running, rate) => {
    const { derived, evaluateAt } = readBack(
      defineModel({
        states: { x: 1 },
        parameters: { a: 1.7 },
        controls: { u: { min: 0 } },
        definitions: { spent: "a*u*x" },
        equations: { x: rate },
        time: { end: 1 },
        objective: { sense: "minimize", running, discount: 0.1 },
      }),
    );
    const { law, formula, provided, switchingFunction } = derived.controls.u;
    expect(law).toBe("formula");
    const interior = [-3, 0.2, 3]
      .map((lambda_x) => ({ t: 0.4, x: 1.3, lambda_x, u: 1 }))
      .filter((point) => provided.every((condition) => evaluateAt(condition, point) > 0))
      .map((point) => ({ ...point, u: evaluateAt(formula, point) }))
      .filter(({ u }) => u !== 0);
    expect(interior.length).toBeGreaterThan(0);
    for (const point of interior) expect(Math.abs(evaluateAt(switchingFunction, point))).toBeLessThan(1e-12);
  });
});
