import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { derive, models, strategies } from "../../src/index.js";
import { readSvg } from "../plot/markup.js";
import { workspace } from "./support.js";

const { run, json, read } = workspace({
  "budworm.yaml": readFileSync("test/fixtures/problems/budworm.yaml"),
  "unreachable.yaml": `${readFileSync("test/fixtures/problems/timber.yaml")}constraints: { final: ["x = 1"] }\n`,
});
const { model } = models("sundarbans");

test("derive prints the function's listing, and a .tex file is LaTeX whatever the format", () => {
  expect(run("derive sundarbans -o a.tex").stdout).toBe(derive(model).listing);
  expect(read("a.tex")).toBe(derive(model, { format: "latex" }).listing);
  expect(json("derive sundarbans --format latex")).toEqual(derive(model, { format: "latex" }));
});

test("strategies prints the function's result, and a table", () => {
  const line = "strategies sundarbans --controls u2,u3 --cost integral(u2+u3) --effect final(x2)";
  expect(json(line)).toEqual(
    strategies(model, { controls: ["u2", "u3"], cost: "integral(u2+u3)", effect: "final(x2)" }),
  );
  expect(run(`${line} -o s.csv`).stdout).toMatch(/1 {2}u2 \+ u3 +16\.3673.*ICER/s);
  expect(read("s.csv")).toMatch(
    /^controls,status,rank,objective,gain,cost,effect,acer,icer,.*\nu2 \+ u3,converged,1,16\.367/,
  );
});

test("report writes its file, even when the study fails", () => {
  expect(run("report toxic-fishery --set r=5 -o good.html").status).toBe(0);
  expect(read("good.html")).toContain("npx ecosweep report toxic-fishery --set r=5 -o report.html");
  expect(run("report unreachable.yaml -o bad.html").status).toBe(1);
  expect(read("bad.html")).toContain("infeasible");
});

test.each([
  ["derive sundarbans --format pdf", /text or latex/],
  ["strategies budworm.yaml", /no controls/],
  ["report sundarbans", /-o report\.html/],
  ["report sundarbans -o report.pdf", /cannot write \.pdf/],
])("%s is bad input", (line, message) => {
  const { status, stderr } = run(line);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.each([
  ["simulate budworm.yaml", "time"],
  ["solve sundarbans", "costate of x1"],
  ["sweep sundarbans --vary m=0:0.5:3 --vary e=0.3:0.4:3", "objective"],
  ["sweep sundarbans --vary m=0,0.5 --keep-trajectories", "m = 0.5"],
  ["sensitivity budworm.yaml --analysis local --of final(x)", "elasticity of final x"],
  ["strategies sundarbans", "u1 + u2 + u3"],
  ["equilibria sundarbans", "dx1/dt = 0"],
  ["bifurcations budworm.yaml --vary r=0.1:0.8", "fold"],
  ["persistence budworm.yaml", "initial x"],
  ["steady-state delayed-toxicant", "stable equilibrium"],
])("%s draws a picture", (line, text) => {
  expect(run(`${line} -o picture.svg`).status).toBe(0);
  expect(readSvg(read("picture.svg")).texts).toContain(text);
});
