// XlsxWriter wrote sites.xlsx and, with inline strings, effort.xlsx. openpyxl wrote faults.xlsx.
import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { parseTable } from "../../src/input/table.js";
import { tableText } from "../../src/input/workbook/index.js";
import { runCommand } from "../cases.js";

const FOLDER = "test/fixtures/workbooks";
const sites = readFileSync(`${FOLDER}/sites.xlsx`);
const read = (bytes, warnings = []) =>
  parseTable(tableText(bytes, ["r", "K"], "a.xlsx", warnings), ["r", "K"], "a.xlsx");

function problemsOf(bytes) {
  try {
    read(bytes);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.problems;
  }
  return [];
}

test("cells give their values, whatever their formats, from the visible sheet that has the names", () => {
  const warnings = [];
  const { columns, labels } = read(sites, warnings);
  expect([...columns.r, ...columns.K]).toEqual([1.234, 0.05, -2.5e-12, 1234, 2468, 7]);
  expect(labels).toEqual(['forêt, "dense"', "wet & <cold> bog", "2024-03-01"]);
  expect(warnings).toEqual(['the table is read from the sheet "Sites & rates", not from "Read me"']);
});

test("dates, formulas without a value, errors and gaps are refused with their rows", () => {
  expect(problemsOf(readFileSync(`${FOLDER}/faults.xlsx`)).map(({ line, message }) => [line, message])).toEqual([
    [2, 'expected a finite number, not "2024-01-05"'],
    [3, 'expected a finite number, not "=A3*2"'],
    [4, 'expected a finite number, not "#DIV/0!"'],
    [5, "this cell is empty"],
  ]);
});

test.each([
  ["damaged or incomplete", sites.subarray(0, 2000)],
  ["not an .xlsx workbook", zipSync({ "content.xml": new Uint8Array(1) })],
  ["an .xls workbook", Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0)],
])("a file that is %s is refused", (message, bytes) => {
  expect(problemsOf(bytes)).toMatchObject([{ file: "a.xlsx", message: expect.stringContaining(message) }]);
});

test("the command takes a workbook as a table and as a schedule", async () => {
  const json = async (line) => JSON.parse((await runCommand([...line.split(" "), "--json"], FOLDER)).stdout);
  const { columns } = await json("sweep ../version-1-upgrade/fishery.yaml --task simulate --table sites.xlsx");
  expect(columns.K).toEqual([1234, 2468, 7]);
  // x' = 1 + u from 1 for two units of time, less the cost of 2 u^2.
  expect((await json("simulate ../version-1/model.yaml --schedule effort.xlsx")).objective).toBeCloseTo(3.5, 6);
});
