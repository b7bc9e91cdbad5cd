import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { parseModel, solve } from "../../src/index.js";
import { blocksOf } from "../docs/pages.js";
import { BIN, workspace } from "./support.js";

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

const { folder } = workspace();
writeFileSync(join(folder, "ecosweep"), `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`, { mode: 0o755 });

for (const [language, program] of [
  ["r", "Rscript"],
  ["python", "python3"],
]) {
  const isAbsent = spawnSync(program, ["--version"]).error !== undefined;
  test.skipIf(isAbsent && !process.env.CI)(
    `the manual's recipe for ${program} solves, sweeps and reports a slip`,
    () => {
      const { code } = blocksOf("docs/r-and-python.md").find((block) => block.language === language);
      writeFileSync(join(folder, "recipe"), code);
      const env = { ...process.env, PATH: `${folder}${delimiter}${process.env.PATH}` };
      const { status, stdout, stderr } = spawnSync(program, ["recipe"], { cwd: folder, env, encoding: "utf8" });
      expect(status, stderr).toBe(0);
      const fishery = parseModel(blocksOf("README.md").find((block) => block.code.startsWith("# fishery.yaml")).code);
      // Once from the solve, and once from the sweep's row.
      const { objective } = solve(fishery, { set: { r: 0.6 } });
      expect(stdout.match(/\d+\.\d+/g).filter((text) => Math.abs(text / objective - 1) < 1e-5)).toHaveLength(2);
      expect(stdout + stderr).toContain('unknown name "rr"');
    },
  );
}
