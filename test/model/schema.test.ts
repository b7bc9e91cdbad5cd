import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { defineModel } from "../../src/input/define-model.js";
import { readYaml } from "../../src/input/yaml-tree.js";
import { LIMITS } from "../../src/model/limits.js";
import { logistic, modelFiles, refusal } from "./support.js";

const schema = JSON.parse(readFileSync("model.schema.json", "utf8"));
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

test("the schema accepts all 26 examples", () => {
  expect(modelFiles.filter((file) => validate(parse(readFileSync(file, "utf8"))))).toHaveLength(26);
});

test("the schema accepts every case's model, with its tables unread", () => {
  const files = ["cases", "models"].flatMap((folder) =>
    readdirSync(`test/fixtures/${folder}`, { recursive: true }).flatMap((name) =>
      name.endsWith(".yaml") ? `test/fixtures/${folder}/${name}` : [],
    ),
  );
  // An editor reads true and false as such, where our reader leaves them as text.
  const dataOf = (file) =>
    JSON.parse(JSON.stringify(readYaml(readFileSync(file, "utf8")).data.value).replace(/"(true|false)"/g, "$1"));
  expect(files.length).toBeGreaterThan(30);
  expect(files.filter((file) => !validate(dataOf(file)))).toEqual([]);
});

test.each([
  [{ parameters: { r: "1/365", K: 1, "β₁": 2, _a: 1 }, equations: { "dX/dt": 1 } }],
  [{ controls: { u: null }, objective: { sense: "maximise", terminal: "X" }, definitions: null }],
  [{ time: { end: { min: 1, max: "K" } }, constraints: { final: "X = 1" }, signed: ["X"], version: 1, $schema: "x" }],
])("schema and reader both accept %j", (changes) => {
  expect(validate(logistic(changes))).toBe(true);
  expect(defineModel(logistic(changes)).states).toEqual({ X: 10 });
});

test.each([
  [{ tme: 1 }],
  [{ time: {} }],
  [{ states: {} }],
  [{ states: { X: [1] } }],
  [{ parameters: { r: 1, K: 1, t: 1 } }],
  [{ parameters: { r: 1, K: 1, "2a": 1 } }],
  [{ parameters: { r: 1, K: 1, "a-b": 1 } }],
  [{ controls: { u: { lower: 0 } } }],
  [{ objective: { sense: "best", running: 1 } }],
  [{ objective: { sense: "minimize" } }],
  [{ version: 2 }],
  [{ indices: { i: 0 } }],
  [{ inputs: { f: { time: [0, 9] } } }],
  [{ inputs: { f: { time: [0, 9], values: [1, 2], interpolation: "cubic" } } }],
  [{ events: [{ at: 1 }] }],
  [{ events: [{ at: 1, when: "X > 1", stop: true }] }],
  [{ events: { at: 1, stop: true } }],
])("schema and reader both refuse %j", (changes) => {
  expect(validate(logistic(changes))).toBe(false);
  expect(refusal(() => defineModel(logistic(changes))).problems).not.toEqual([]);
});

test("the schema has the reader's keys and limits", () => {
  const { hint } = refusal(() => defineModel(logistic({ zzz: 1 }))).problems[0];
  expect(hint).toBe(`Choose from: ${Object.keys(schema.properties).join(", ")}.`);
  for (const section of ["states", "parameters", "controls", "definitions"]) {
    expect(schema.properties[section].maxProperties).toBe(LIMITS[section]);
  }
});
