import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/command-list.js";
import { formatNumber, formatTable } from "../../src/cli/format.js";
import { models } from "../../src/models/index.js";
import { count } from "../../src/output/count.js";
import { toCsv } from "../../src/output/csv.js";
import { toJson } from "../../src/output/json.js";
import { BIN, workspace } from "./support.js";

const DECAY = '{ "states": { "x": 1 }, "equations": { "x": "-x" }, "time": { "end": 1 } }';
const { folder, run, json, read } = workspace({
  "decay.json": DECAY,
  "bad.yaml": "states: { x: 1 }\nequations: { x: 2 X }\ntime: { end: 1 }\n",
});

test("the help lists every command, and each command's help its flags", () => {
  const { status, stdout } = run("--help");
  expect(status).toBe(0);
  for (const [name] of COMMANDS) expect(stdout).toContain(`  ${name} `);
  expect(run("help solve").stdout).toContain("--tolerance");
  expect(run("--version").stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});

test.each([
  ["", "Usage:"],
  ["slove x", "Did you mean solve?"],
  ["solve", "missing required argument"],
  ["solve wetland --step 5", "Did you mean --steps?"],
  ["solve wetland --steps many", '--steps: expected a finite number, not "many"'],
  ["solve wetlands", 'Did you mean "wetland"?'],
  ["simulate decay", 'Did you mean "decay.json"?'],
  ["simulate ./", "it is a folder"],
  ["simulate bad.yaml", "bad.yaml:2:19: equations.x: an operator is missing"],
  ["simulate decay.json --set X=1", 'Did you mean "x"?'],
  ["simulate decay.json --set x", "NAME=VALUE"],
  ["simulate decay.json --set x=1 --set x=2", "given twice"],
  ["simulate decay.json -o out.xlsx", ".json, .csv"],
  ["simulate decay.json -o nowhere/out.csv", "there is no folder nowhere"],
  ["simulate decay.json -o decay.json", "would replace this input"],
])("ecosweep %s is bad input", (line, cause) => {
  const { status, stdout, stderr } = run(line);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(read("decay.json")).toBe(DECAY);
});

test("models prints what the function returns, and writes files that can be read again", () => {
  expect(json("models")).toEqual(models());
  expect(run("models wetland").stdout).toBe(models("wetland").text);
  run("models wetland -o mine.json");
  expect(JSON.parse(read("mine.json"))).toEqual(models("wetland").model);
  expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

test("a reader that leaves early is no failure, and the file is still written", async () => {
  const child = spawn(process.execPath, [BIN, "models", "--json", "-o", "all.json"], { cwd: folder });
  child.stdout.destroy();
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(JSON.parse(read("all.json"))).toHaveLength(models().length);
});

test("JSON has arrays for typed arrays, and null for what is not finite", () => {
  expect(toJson({ a: Float64Array.of(0.1, NaN), b: -Infinity })).toBe('{"a":[0.1,null],"b":null}');
});

test("CSV keeps every digit, and keeps text from becoming a formula", () => {
  const csv = toCsv({ "=name": ["-1+1", 'a,"b"'], value: Float64Array.of(-1 / 3, NaN) });
  expect(csv).toBe(`'=name,value\n'-1+1,-0.3333333333333333\n"a,""b""",\n`);
});

test("numbers and tables are rounded and lined up for people", () => {
  const numbers = [1 / 3, -93981.557, 2.5e-7, 1.23456789e12, 0, NaN];
  expect(numbers.map((value) => formatNumber(value))).toEqual([
    "0.333333",
    "-93981.6",
    "2.5e-7",
    "1.23457e+12",
    "0",
    "-",
  ]);
  expect([count(1, "row"), count(1234567, "row")]).toEqual(["1 row", "1,234,567 rows"]);
  expect(
    formatTable([
      ["state", "value"],
      ["x", 1.5],
    ]),
  ).toBe("  state  value\n  x        1.5");
});
