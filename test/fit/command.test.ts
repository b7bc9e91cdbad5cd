import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseModel } from "../../src/index.js";
import { revalued } from "../../src/input/revalue.js";
import { caseFolder, runCommand, testCases } from "../cases.js";
import { workspace } from "../cli/support.js";

testCases("fit");

const { folder, read } = workspace({
  "untidy.csv":
    "Influenza, 1978\nTime;replicate;in bed;S\n1;1;3;NA\n2;1;8,0;\n2,5;2;;\n3;1;26;-\n4;1;76;#N/A\n5;1;225;\n",
  "misheaded.csv": "day,I\n1,3\n2,8\n3,26\n",
  "text.csv": "time,I\n1,3\n2,<5\n3,26\n",
  "impossible.csv": "time,R\n0,3\n1,3\n2,8\n",
});
cpSync(caseFolder("fit"), folder, { recursive: true });
const run = (line, ...more) => runCommand(["fit", ...line.split(" "), ...more], folder);
const SCHOOL = "school.yaml --data school.csv --vary beta,gamma";

it("prints estimates, errors, intervals and correlations", async () => {
  const { status, stdout } = await run(SCHOOL);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /beta +1\.66923 +0\.0257 +1\.6158 to 1\.7249.*Correlations.*gamma +0\.377.*Sum of squares 4121\.94/s,
  );
});

it("reads a table with a title, decimal commas, replicates and gaps", async () => {
  const { stdout } = await run("school.yaml --data untidy.csv --vary beta --json --observe", "in bed=I");
  const { series, warnings } = JSON.parse(stdout);
  expect(series).toEqual({
    "in bed": expect.objectContaining({ time: [1, 2, 3, 4, 5], observed: [3, 8, 26, 76, 225] }),
  });
  expect(warnings).toEqual([
    expect.stringMatching(/untidy.csv: .*title/),
    expect.stringMatching(/column S holds no observation/),
  ]);
});

it.each([
  ["--data misheaded.csv --vary beta", /misheaded.csv:1:1: unknown column "day".*Times are headed time/s],
  ["--data text.csv --vary beta", /text.csv:3:3: I: expected a finite number, not "<5"/],
  ["--data absent.csv --vary beta", /absent.csv: cannot read it/],
  ["--data school.csv --vary beta=2", /FROM:TO.*--set/s],
  ["--data school.csv", /--vary/],
  ["--data school.csv --vary beta -o school.csv", /school.csv/],
])("refuses %s", async (flags, message) => {
  expect(await run(`school.yaml ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

it("writes the model with its comments, the estimates and what was set", async () => {
  await run(`${SCHOOL} --set S=760 -o fitted.yaml`);
  const { estimates } = JSON.parse((await run(`${SCHOOL} --set S=760 --json`)).stdout);
  const [beta, gamma] = [estimates.beta, estimates.gamma].map(({ value }) => Number(value.toPrecision(10)));
  const original = readFileSync(join(folder, "school.yaml"), "utf8");
  expect(read("fitted.yaml")).toBe(original.replace("762", "760").replace("1.5", beta).replace("0.5 ", `${gamma} `));
});

it("writes no model after a failure", async () => {
  const { status } = await run(
    "school.yaml --data impossible.csv --observe R=763-S-I --noise poisson --vary beta -o none.yaml",
  );
  expect([status, existsSync(join(folder, "none.yaml"))]).toEqual([1, false]);
});

it("draws the fit and its residuals, and tabulates the estimates", async () => {
  await run(`${SCHOOL} -o fit.svg`);
  for (const text of ["observed", "fitted", "residual", "1.669"]) expect(read("fit.svg")).toContain(text);
  await run(`${SCHOOL} -o fit.csv`);
  expect(read("fit.csv")).toMatch(
    /^name,value,standardError,lower,upper\r?\nbeta,1\.6692\d+,0\.0257\d+,1\.6157\d+,1\.7249/,
  );
});

describe("new values in a model's text", () => {
  const rest = "indices: { i: [a, b] }\nstates: { x: 1 }\nequations: { x: -x }\ntime: { end: 1 }\n";
  it.each([
    ["parameters:\n  r: 1/7  # a day\n  s: '2*r'\n", { r: 0.2, s: 3 }, "parameters:\n  r: 0.2  # a day\n  s: 3\n"],
    ["parameters:\n  r: >-\n    1 +\n    2\n  s: 1\n", { r: 4 }, "parameters:\n  r: 4\n  s: 1\n"],
    ["parameters:\n  r[i]: [1, 2] # each\n", { r_b: 5 }, "parameters:\n  r[i]: [1, 5] # each\n"],
    ["parameters:\n  r[i]: 1 # all\n", { r_a: 4, r_b: 5 }, "parameters:\n  r[i]: 1 # all\n  r[a]: 4\n  r[b]: 5\n"],
    ["parameters:\n  r[i]: 1\n  r[b]: 2\n", { r_b: 5 }, "parameters:\n  r[i]: 1\n  r[b]: 5\n"],
    ["parameters: { r[i]: 1, s: 2 }\n", { r_b: 5, s: 1e-9 }, 'parameters: { r[i]: 1, "r[b]": 5, s: 1e-9 }\n'],
  ])("%j", (before, values, after) => {
    expect(revalued(parseModel(before + rest), values)).toBe(after + rest);
    expect(() => parseModel(after + rest)).not.toThrow();
  });

  it("are refused where an alias would change another key too", () => {
    expect(() => revalued(parseModel(`parameters: { r: &rate 1, s: *rate }\n${rest}`), { s: 2 })).toThrow(/alias/);
  });
});
