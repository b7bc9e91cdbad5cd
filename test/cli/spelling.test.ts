import { expect, test } from "vitest";
import { workspace } from "./support.js";

const { run, json } = workspace({
  "greek.yaml": `
states: { x₁: 1 }
parameters: { β: 1, μ: 2, gamma: 0 }
controls: { θ: { min: 0, max: 1 } }
equations: { x₁: β - μ*x₁ - gamma + θ }
time: { end: 40 }
objective: { sense: minimize, running: θ^2 - θ }
`,
});

test("flags take the spellings that expressions do", () => {
  // The second name is the micro sign, which keyboards have in place of mu.
  const { final } = json("simulate greek.yaml --set beta=7 --set \u00b5=4 --set γ=2 --schedule theta=1");
  expect(final["x₁"]).toBeCloseTo(1.5, 6);
  expect(json("sweep greek.yaml --task simulate --vary beta=2,4").columns.β).toEqual([2, 4]);
  expect(json("solve greek.yaml --controls theta").objective).toBeCloseTo(-10, 5);
  expect(json("equilibria greek.yaml --region x1=0:3").equilibria[0].state["x₁"]).toBeCloseTo(0.5, 9);
  const { indices } = json("sensitivity greek.yaml --analysis local --task simulate --of final(x1) --vary beta,mu");
  expect([indices.β.elasticity, indices.μ.elasticity]).toEqual([expect.closeTo(1, 4), expect.closeTo(-1, 4)]);
});

test("two spellings of one name are a repeat", () => {
  const { status, stderr } = run("simulate greek.yaml --set beta=1 --set β=2");
  expect([status, stderr]).toEqual([2, expect.stringContaining('"β" is given twice')]);
});
