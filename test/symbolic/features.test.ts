// Expected formulas are worked by hand.
import temml from "temml";
import { describe, expect, test } from "vitest";
import { derive, parseModel } from "../../src/index.js";
import { readBack } from "./oracle.js";

const linesOf = (model) =>
  derive(model)
    .listing.split("\n")
    .map((line) => line.trim().replace(/ {2,}/g, " "));

const AGES = parseModel(`indices: { i: 16, j: 16 }
states: { S[i]: 1, E[i]: 0, I[i]: 0, I[6]: 1e-5 }
parameters: { q: 0.03, C[i, j]: 1 + i/j }
controls: { v[i]: { min: 0, max: 0.02 } }
definitions:
  force[i]: q*sum(j, C[i, j]*I[j])
equations:
  S[i]: -force[i]*S[i] - v[i]*S[i]
  E[i]: force[i]*S[i] - 0.25*E[i]
  I[i]: 0.25*E[i] - 0.2*I[i]
time: { end: 365 }
objective: { sense: minimize, running: "sum(i, I[i] + 100*v[i]^2)" }
constraints: { path: [I[i] <= 0.05] }`);

describe("an indexed model", () => {
  test("of 48 states is listed with its indices, on one page", () => {
    const lines = linesOf(AGES);
    expect(lines.length).toBeLessThan(50);
    expect(lines).toEqual(
      expect.arrayContaining([
        "force[i] = q*sum(j, C[i, j]*I[j])",
        "J[E[i], I[j]] = q*C[i, j]*S[i]",
        "dlambda_I[i]/dt = -1 + sum(j, q*C[j, i]*S[j]*lambda_S[j]) - sum(j, q*C[j, i]*S[j]*lambda_E[j]) + 0.2*lambda_I[i] + mu_1[i]",
        "v[i] = min(0.02, max(0, S[i]*lambda_S[i]/200))",
      ]),
    );
  });

  test("keeps every element in the result's fields", () => {
    const { jacobian, multipliers } = derive(AGES);
    expect(jacobian.E_3.I_7).toBe("q*C_3_7*S_3");
    expect(multipliers[15]).toEqual({ symbol: "mu_1_16", constraint: "I[i] <= 0.05 for i = 16", kind: "path" });
  });

  test("has LaTeX that can be set", () => {
    const blocks = derive(AGES, { format: "latex" }).listing.match(/\\begin\{align\*\}[\s\S]*?\\end\{align\*\}/g);
    expect(blocks.join()).toContain("\\sum_{j} {C}_{i,j} {I}_{j}");
    for (const block of blocks) temml.renderToString(block, { displayMode: true, throwOnError: true });
  });

  const chain = (size, equations) => ({
    indices: { i: size, j: size },
    states: { "x[i]": 1 },
    parameters: { "A[i, j]": 1 },
    equations,
    time: { end: 1 },
  });

  test("says where a rule stops: at the diagonal, and at the ends of a chain", () => {
    expect(linesOf(chain(5, { "x[i]": "x[i]*(1 - sum(j, A[i, j]*x[j]))" }))).toEqual(
      expect.arrayContaining([
        "J[x[i], x[i]] = 1 - 2*A[i, i]*x[i] - sum(j != i, A[i, j]*x[j])",
        "J[x[i], x[j]] = -A[i, j]*x[i] for j != i",
      ]),
    );
    const ends = { "x[i]": "x[i - 1]^2 + x[i + 1]^2", "x[1]": "x[9]^2", "x[9]": 0 };
    expect(linesOf(chain(9, ends)).filter((line) => line.startsWith("J["))).toEqual([
      "J[x[1], x[9]] = 2*x[9]",
      "J[x[i], x[i - 1]] = 2*x[i - 1] for i = 2 to 8",
      "J[x[i], x[i + 1]] = 2*x[i + 1] for i = 2 to 8",
    ]);
  });

  test("counts what follows no rule", () => {
    expect(linesOf(chain(40, { "x[i]": "-x[i]/i" }))).toContain(
      "Another 28 follow no one rule, and are left out of this listing.",
    );
  });
});

const stock = (changes) => ({
  states: { x: 1, y: 0 },
  controls: { u: { min: 0, max: 1 } },
  equations: { x: "x*(1 - x) - u*x", y: "u" },
  time: { end: 10 },
  objective: { sense: "maximize", running: "u*x - u^2" },
  ...changes,
});

test("the new functions and conditions have the compiler's derivatives", () => {
  const x = "sinh(x*y) + cosh(u) + atan(x) + asin(y/9) + acos(x/9) + log10(x) + log2(y) + mod(3*x, y) + floor(x)*y";
  const y = "if(x > 1 and (y < 1 or u > 0), x^2, y^2) + (x < y)*x*y + sign(x)*round(y)*x + heaviside(y)*ceil(x)*y";
  const { compare } = readBack(stock({ equations: { x, y } }));
  for (const [a, b] of [
    [1.3, 0.7],
    [0.4, 2.2],
  ]) {
    const pairs = compare({ t: 0, x: a, y: b, u: 0.3, lambda_x: 1.1, lambda_y: -0.6 });
    for (const { printed, kernel } of pairs) expect(printed).toBeCloseTo(kernel, 10);
  }
});

test("an input is a function of time, whose slope counts at a free final time", () => {
  const { adjoints, finalHamiltonian } = derive(
    stock({
      inputs: { price: { time: [0, 20], values: [1, 2] } },
      time: { end: { min: 1, max: 20 } },
      objective: { sense: "maximize", running: "price*u*x", terminal: "price*x" },
    }),
  );
  expect(adjoints.x).toContain("-price*u");
  expect(finalHamiltonian).toBe("-x*dprice_dt");
});

describe("events", () => {
  test("make the costates jump, and give impulses their law", () => {
    const { events, controls } = derive(
      stock({
        controls: { u: { min: 0, max: 1 }, h: { min: 0, max: 1 } },
        events: [{ at: [2, 4], set: { y: "y + h*x", x: "(1 - h)*x" }, payoff: "-h^2" }],
      }),
    );
    expect(Object.keys(controls)).toEqual(["u"]);
    expect(events).toMatchObject([
      {
        costates: { x: "h*lambda_y + lambda_x*(1 - h)" },
        controls: { h: { law: "formula", switchingFunction: "-2*h + x*lambda_y - x*lambda_x" } },
      },
    ]);
    expect(events[0].costates.y).toBeUndefined();
  });

  test("that are triggered are listed, and the reason for no more is given", () => {
    const { message, listing, adjoints } = derive(stock({ events: [{ when: "x > 2 or y > 1", set: { x: 1 } }] }));
    expect(message).toMatch(/triggered event/);
    expect(listing).toContain("Whenever x > 2 or y > 1 turns true");
    expect(adjoints).toBeUndefined();
  });
});

test("measures act through their prices", () => {
  const objective = { sense: "maximize", terminal: "mean(x, 5)^2 - 3*maximum(y) + at(x^2, 2)" };
  const { measures, adjoints, events } = derive(stock({ objective }));
  expect(measures.map(({ measure, value }) => [measure, value])).toEqual([
    ["mean(x, 5)", "2*M_1"],
    ["maximum(y)", "-3"],
    ["at(x^2, 2)", "1"],
  ]);
  expect(adjoints.x).toContain("rho_1*if(t >= 5, 1, 0)/5");
  expect(adjoints.y).toBe("-omega_2");
  expect(events[0].costates).toEqual({ x: "lambda_x + 2*rho_3*x" });
});

test("a constant's condition adds up its effects on the rates, the start and the end", () => {
  const lines = linesOf(
    stock({
      states: { x: "3*u", y: 0 },
      parameters: { k: "u^2" },
      controls: { u: { min: 0, max: 1, constant: true } },
      equations: { x: "-k*x", y: 0 },
      objective: { sense: "maximize", terminal: "x - 5*u" },
    }),
  );
  expect(lines).toContain("0 = integral(Phi_u, t = 0 to 10) + at(3*lambda_x, 0) + final(-5)");
  expect(lines).toContain("Phi_u = -2*u*x*lambda_x");
});
