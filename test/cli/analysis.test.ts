import { expect, test } from "vitest";
import { equilibria } from "../../src/analysis/equilibria/index.js";
import { models } from "../../src/models/index.js";
import { workspace } from "./support.js";

const { run, json, read } = workspace({
  "allee.yaml":
    "states: { N: 50 }\nparameters: { h: 0 }\nequations: { N: N*(N/20 - 1)*(1 - N/100) - h*N }\ntime: { end: 9 }\n",
  "forced.yaml": "states: { x: 1 }\nparameters: { a: 1 }\nequations: { x: a*sin(t) - x }\ntime: { end: 9 }\n",
  "quota.yaml": `states: { x: 50 }
controls: { h: { min: 0, max: 50 } }
equations: { x: 0.8*x*(1 - x/100) - h }
time: { end: 9 }
objective: { sense: maximize, running: h, discount: 1 }
`,
});

test("equilibria prints what the function returns, or a summary that claims no completeness", () => {
  expect(json("equilibria sundarbans --set e=0.3")).toEqual(
    equilibria(models("sundarbans").model, { set: { e: 0.3 } }),
  );
  const { stdout } = run("equilibria allee.yaml --region N=10:200 -o points.csv");
  expect(stdout).toMatch(/2 equilibria found, 1 stable[\s\S]*N 10 to 200\.\nOther equilibria may exist/);
  expect(read("points.csv")).toMatch(/^state\.N,stable,type,growthRate,frequency\n[\d.]+,false,unstable node/);
});

test("bifurcations names each point, and marks it in its table", () => {
  const { stdout, status } = run("bifurcations sundarbans --vary e=0.1:0.5 -o branches.csv");
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /0\.234545 {2}stable {2}0\.458016 {2}unstable {2}0\.5[\s\S]*subcritical Hopf at e = 0\.458016/,
  );
  expect(read("branches.csv").match(/hopf|transcritical/g)).toEqual(["transcritical", "transcritical", "hopf"]);
});

test("persistence shows bistability, and calls it evidence", () => {
  const { stdout } = run("persistence allee.yaml --starts 20 --lyapunov N -o runs.csv");
  expect(stdout).toMatch(/not permanent[\s\S]*not proof[\s\S]*bistable[\s\S]*N is not a Lyapunov function/);
  expect(read("runs.csv").trim().split("\n")).toHaveLength(21);
});

test("steady-state gives the harvests, and exit status 1 where there is no optimum", () => {
  const { stdout } = run("steady-state delayed-toxicant --set tau=0 --yield q*E*x");
  expect(stdout).toMatch(/x +59\.8885 +51\.0145 +20\n/);
  const failed = run("steady-state quota.yaml --json");
  expect([failed.status, JSON.parse(failed.stdout).state]).toEqual([1, { x: null }]);
});

test.each([
  ["bifurcations forced.yaml --vary a=0:1", /depends on t/],
  ["bifurcations allee.yaml", /--vary/],
  ["bifurcations allee.yaml --vary h=0:1:10", /two numbers/],
  ["steady-state allee.yaml", /no objective/],
])("%s is refused with its reason", (line, message) => {
  const { status, stderr } = run(line);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
