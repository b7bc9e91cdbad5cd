import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runCommand } from "../cases.js";

const FOLDER = "test/fixtures/models/measles";

test("an epidemic with ages, a contact matrix, seasonal data and pulse vaccination takes 25 lines, and is swept", async () => {
  expect(readFileSync(`${FOLDER}/measles.yaml`, "utf8").trim().split("\n").length).toBeLessThanOrEqual(25);
  const { stdout } = await runCommand([
    "sweep",
    `${FOLDER}/measles.yaml`,
    "--vary",
    "p=0,0.3,0.6",
    "--threads",
    "2",
    "--json",
  ]);
  // SciPy's DOP853 and LSODA on the matrix form, restarted at each jump, agree to 11 digits.
  const expected = [268325.35244, 261779.386044, 240339.959143];
  const ratios = JSON.parse(stdout).columns["final.cases"].map((cases, row) => cases / expected[row]);
  expect(ratios).toEqual(expected.map(() => expect.closeTo(1, 6)));
}, 60_000);

test("the summary of 48 states fits a screen, and has their totals", async () => {
  const { stdout } = await runCommand(["simulate", "test/fixtures/cases/language/age-classes.yaml"]);
  expect(stdout.split("\n").length).toBeLessThan(25);
  expect(stdout).toMatch(/S_2 .*\n {2}\.\.\.\n {2}S_16 .*\n {2}all S +16 /);
});
