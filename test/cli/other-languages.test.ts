import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { BIN } from "./support.js";

const decay = { states: { x: 1 }, equations: { x: "-x" }, time: { end: 1 } };

function piped(model, ...args) {
  const { status, stdout } = spawnSync(process.execPath, [BIN, ...args, "--json"], { input: JSON.stringify(model) });
  return { status, output: JSON.parse(stdout) };
}

test("a model is read from standard input", () => {
  expect(piped(decay, "simulate", "-").output.final.x).toBeCloseTo(Math.exp(-1), 6);
  expect(piped(decay, "sweep", "-", "--vary", "x=1,2").output.columns["final.x"][1]).toBeCloseTo(2 * Math.exp(-1), 5);
});

test.each([
  [{ ...decay, equations: { x: "-y" } }, ["simulate", "-"], { code: "unknown-name", file: "standard input" }],
  [decay, ["simulate", "-", "--stepz", "3"], { code: "bad-option" }],
  [decay, ["simulate", "-", "--set", "k=1"], { code: "unknown-name" }],
  [decay, ["simulate", "absent.yaml"], { code: "bad-file" }],
])("bad input %# is listed as JSON", (model, args, problem) => {
  expect(piped(model, ...args)).toMatchObject({ status: 2, output: { problems: [problem] } });
});
