import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseModel } from "../../src/input/parse-model.js";
import { checkModel } from "../../src/model/check.js";
import { readModel } from "../../src/node/model-file.js";
import { refusal } from "../model/support.js";

const forced = (input = "{ file: data/weather.csv }") => `states: { x: 1 }
inputs:
  T: ${input}
equations: { x: T }
time: { end: 2 }
`;
const withTable = (table, input) => parseModel(forced(input), { file: "m.yaml", files: { "weather.csv": table } });

describe("an input's file", () => {
  test("becomes part of the model, whatever else it holds", () => {
    const model = withTable("site;time;rain;T\nA;0;1;0,5\nA;2;;1,5\n", "{ file: weather.csv, interpolation: step }");
    expect(model.inputs).toEqual({ T: { time: [0, 2], values: [0.5, 1.5], interpolation: "step" } });
  });

  test("may name another column, and what was guessed reaches the warnings", () => {
    const model = withTable("Station 4\nTime,air temp\n0,1\n2,3\n", "{ file: weather.csv, column: air temp }");
    expect(model.inputs.T.values).toEqual([1, 3]);
    expect(checkModel(model).warnings).toEqual([expect.stringMatching(/^weather.csv: .*title: "Station 4"/)]);
  });

  test.each([
    ["time,T\n0,1\n3,1\n2,1\n", { code: "bad-input", file: "weather.csv", line: 4, hint: "Sort the rows by time." }],
    ["time,T\n0,1\n0,2\n2,1\n", { code: "bad-input", line: 3, message: "the time 0 is given twice" }],
    [
      "time,T\n0,1\n1,\n2,1\n",
      { code: "missing", line: 3, column: 3, hint: expect.stringContaining("delete the row") },
    ],
    ["time,T\n0,1\n1,NA\n2,1\n", { code: "bad-value", line: 3, hint: expect.stringContaining("gap") }],
    ["day,T\n0,1\n2,1\n", { message: 'the table has no column "time"', hint: "Its columns are day, T." }],
    ["time,T\n0,1\n1.5,1\n", { code: "short-input", file: "m.yaml", line: 3, hint: expect.stringContaining("hold") }],
    ["time,T\n0,1\n", { code: "bad-input", file: "m.yaml", line: 3 }],
  ])("refuses %j", (table, problem) => {
    expect(refusal(() => withTable(table)).problems).toMatchObject([problem]);
  });

  test("lies relative to the model file, and a missing one is reported at its line", () => {
    const folder = mkdtempSync(join(tmpdir(), "ecosweep-"));
    mkdirSync(join(folder, "data"));
    writeFileSync(join(folder, "data/weather.csv"), "time,T\n0,1\n2,3\n");
    writeFileSync(join(folder, "good.yaml"), forced());
    writeFileSync(join(folder, "bad.yaml"), forced("{ file: data/wether.csv }"));
    expect(readModel(join(folder, "good.yaml")).inputs.T.values).toEqual([1, 3]);
    expect(refusal(() => readModel(join(folder, "bad.yaml"))).problems).toMatchObject([
      { code: "missing-file", path: "inputs.T.file", line: 3, hint: 'Did you mean "weather.csv"?' },
    ]);
  });

  test("is never opened for a model that comes as text or as an object", () => {
    const input = { file: "package.json" };
    const model = { states: { x: 1 }, inputs: { T: input }, equations: { x: "T" }, time: { end: 1 } };
    for (const read of [() => parseModel(JSON.stringify(model)), () => checkModel(model)]) {
      expect(refusal(read).problems).toMatchObject([{ code: "missing-file", path: "inputs.T.file" }]);
    }
  });
});

const indexed = (entry, table) =>
  Object.values(
    parseModel(
      `indices: { i: [young, old], j: 3 }\nstates: { x: 1 }\nparameters:\n  ${entry}\nequations: { x: 0 }\ntime: { end: 1 }`,
      { files: { "c.csv": table } },
    ).parameters,
  )[0];

describe("a matrix from a file", () => {
  const read = (table) => indexed("C[i, j]: { file: c.csv }", table);

  test.each([
    ["bare", "1.5,2,3\n4,5,6\n"],
    ["with headings", "a,b,c\n1.5,2,3\n4,5,6"],
    ["from R's write.csv", '"","V1","V2","V3"\n"1",1.5,2,3\n"2",4,5,6\n'],
    ["from R's write.table", '"V1" "V2" "V3"\n"1" 1.5 2 3\n"2" 4 5 6\n'],
    ["from pandas", ",0,1,2\n0,1.5,2,3\n1,4,5,6\n"],
    ["with its labels last, and a column of notes", "a,b,c,note,class\n4,5,6,x,old\n1.5,2,3,y,young\n"],
    ["from NumPy", "# contacts\n1.5e+00 2.0e+00  3.0e+00\n4.0e+00 5.0e+00 6.0e+00\n"],
    ["with ages for headings", "age,0,5,10\n0,1.5,2,3\n5,4,5,6\n"],
    ["with a title and decimal commas", "Contacts;;;\n\n1,5;2;3;\n4;5;6;\n"],
    ["with its labelled rows in another order", "Old\t4\t5\t6\nYoung\t1.5\t2\t3\n"],
  ])("%s", (_, table) => {
    expect(read(table)).toEqual([
      [1.5, 2, 3],
      [4, 5, 6],
    ]);
  });

  test.each([
    ["1,2\n3,4\n5,6\n", { code: "bad-length", message: "expected 2 rows of 3 numbers, not 3 rows of 2 cells" }],
    ["9,2,3,4\n5,6,7,8\n7,1,1,1\n", { code: "bad-length", path: "parameters.C[i, j]" }],
    ["1,2,3\n4,5,6\n7,8,9\n", { code: "bad-length" }],
    ["1,2,3,4\n2,6,7,8\n", { code: "bad-length" }],
    [",a,b,c\np,1,2,3\nq,4,5,6\nTotal,5,7,9\n", { code: "bad-length" }],
    ["1,2\n4,5,6\n", { code: "bad-row", line: 1 }],
    ["1,2,3\n4,,6\n", { code: "missing", line: 2 }],
    ["1,2,3\n4,NA,6\n", { code: "bad-value", line: 2 }],
    ["young,1,2,3\nolde,4,5,6\n", { code: "missing", message: expect.stringContaining('not "old"') }],
  ])("refuses %j", (table, problem) => {
    expect(refusal(() => read(table)).problems).toMatchObject([{ file: "c.csv", ...problem }]);
  });
});

test.each([
  ["", "0.5\n7\n"],
  ["", "0,5\n7\n"],
  ["", "0.5,7\n"],
  ["", "size\n0.5\n7\n"],
  ["", "old,young\n7,0.5\n"],
  ["", "class,f,N\nold,1,7\nyoung,2,0.5\n"],
  [", column: people", "N,people\n1,0.5\n2,7\n"],
])("a list from a file%s: %j", (column, table) => {
  expect(indexed(`N[i]: { file: c.csv${column} }`, table)).toEqual([0.5, 7]);
});

test.each(["0\n5\n7\n", "1,5,7\n", "5\n"])("a list of another length is refused: %j", (table) => {
  expect(refusal(() => indexed("N[i]: { file: c.csv }", table)).problems).toMatchObject([{ code: "bad-length" }]);
});

test("subscripts need no quotes inside { } and [ ]", () => {
  const model = parseModel(`indices: { i: 2, j: 2 }
states: { S[i]: 1, W: 0 }
parameters: { C[i, j]: [[1, 2], [3, 4]] }
equations: { S[i]: "-S[i]", W: sum(i, C[i, 1]*S[i]) }
constraints: { path: [S[i] <= 1, W <= 2] }
time: { end: 1 }`);
  expect(model.equations).toEqual({ "S[i]": "-S[i]", W: "sum(i, C[i, 1]*S[i])" });
  expect(model.constraints.path).toEqual(["S[i] <= 1", "W <= 2"]);
});
