import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { defineModel } from "../../src/input/define-model.js";
import { LIMITS } from "../../src/model/limits.js";
import { logistic, modelFiles, refusal } from "./support.js";

const schema = JSON.parse(readFileSync("model.schema.json", "utf8"));
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

test("the schema accepts all 26 examples", () => {
  expect(modelFiles.filter((file) => validate(parse(readFileSync(file, "utf8"))))).toHaveLength(26);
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
