import { expect, test } from "vitest";
import { workspace } from "./support.js";

// The optimum of this regulator is tanh(1)/2.
const REGULATOR = `states: { x: 1 }
parameters: { spare: 1 }
controls: { u: {} }
equations: { x: u }
time: { end: 1 }
objective: { sense: minimize, running: (x^2 + u^2)/2 }
`;
const OPTIMUM = Math.tanh(1) / 2;
const fixture = (name) => `${process.cwd()}/test/fixtures/problems/${name}.yaml`;
const { run, json, read } = workspace({
  "lq.yaml": REGULATOR,
  "blow.yaml": "states: { x: 1 }\nequations: { x: x^2 }\ntime: { end: 2 }",
  "policy.csv": "Time;U\n0;0,5\n1;1,5\n",
});

test("simulate takes --set, and a schedule as an expression or a table", () => {
  expect(json("simulate lq.yaml --set x=1/4 --set u=2 --set time.end=3").final.x).toBeCloseTo(6.25, 9);
  expect(json("simulate lq.yaml --schedule u=3*t^2").final.x).toBeCloseTo(2, 5);
  expect(json("simulate lq.yaml --schedule policy.csv").final.x).toBeCloseTo(2, 9);
});

test.each(["best.json", "best.csv"])("a solve's %s can be simulated, and can start a search", (file) => {
  expect(run(`solve lq.yaml -o ${file}`).status).toBe(0);
  expect(json(`simulate lq.yaml --schedule ${file}`).objective).toBeCloseTo(OPTIMUM, 5);
  expect(json(`solve lq.yaml --guess ${file}`).objective).toBeCloseTo(OPTIMUM, 5);
});

test("the CSV holds the same numbers as the JSON", () => {
  const { time, states, controls, costates } = json("solve lq.yaml --steps 20 -o grid.csv");
  const [header, ...rows] = read("grid.csv").trim().split("\n");
  expect(header).toBe("time,x,u,costates.x");
  expect(rows).toEqual(time.map((t, i) => [t, states.x[i], controls.u[i], costates.x[i]].join()));
});

test("the summary of a solve gives the status, the gain and the warnings", () => {
  const { stdout } = run("solve lq.yaml");
  expect(stdout).toMatch(/^lq.yaml: converged/);
  expect(stdout).toMatch(/Objective 0\.3807\d+ \(minimized\), against 0\.5 with the controls idle/);
  expect(stdout).toContain('warning: the parameter "spare" is never used');
});

test("the summary does not call a held control idle", () => {
  expect(run("solve sundarbans --set u1=0.5").stdout).toContain("with the free controls idle");
});

test("the summary shows switches and constraints", () => {
  // The timber is reinvested until 5 + 5 log(0.8) = 3.884.
  expect(run(`solve ${fixture("timber")}`).stdout).toContain("u jumps from 1 to 0 at t = 3.88");
  expect(run(`solve ${fixture("pesticide-budget")}`).stdout).toMatch(/used = 5 +final/);
});

test("a run that fails is still printed, with exit status 1", () => {
  const { status, stdout } = run("simulate blow.yaml --steps 100 --json");
  expect([status, JSON.parse(stdout).status]).toEqual([1, "diverged"]);
});

test.each([
  ["simulate lq.yaml --schedule 3*t", '--schedule "u=3*t"'],
  ["simulate lq.yaml --schedule u=t --schedule policy.csv", "not both"],
  ["simulate lq.yaml --schedule gone.csv", "no such file"],
  ["solve lq.yaml --method clasic", "classic"],
  ["solve lq.yaml --controls v", '"v"'],
])("%s is bad input", (line, cause) => {
  const { status, stderr } = run(line);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
