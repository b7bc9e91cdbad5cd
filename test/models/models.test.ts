import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { checkModel } from "../../src/model/check.js";
import { models } from "../../src/models/index.js";
import { readModel } from "../../src/node/model-file.js";
import { outlineOf } from "../../src/playground/outline.js";
import { refusal } from "../model/support.js";

const NAMES = ["toxic-fishery", "pesticides", "delayed-toxicant", "sundarbans", "wetland"];

test("there are those of five papers, and an epidemic", () =>
  expect(models().map(({ name }) => name)).toEqual([...NAMES, "seir"]));

test("seir has the optimum that CasADi and Ipopt find by multiple shooting, on 280 and on 560 intervals", () => {
  const { status, objective, warnings } = solve(models("seir").model);
  expect([status, warnings]).toEqual(["converged", []]);
  expect(Math.abs(objective / 32365.4527 - 1)).toBeLessThan(1e-5);
});

test.each(NAMES)("%s is the model that the reference values belong to, and says where it comes from", (name) => {
  const { model, text, description } = models(name);
  expect(model).toEqual({ ...readModel(`test/fixtures/papers/${name}.yaml`), description });
  expect(checkModel(model).warnings).toEqual([]);
  expect(text).toMatch(/^# \w+, .*\(\w+\), ".*# Assumed: .*# Departures?: /s);
});

test("an unknown name gets the nearest", () => {
  expect(refusal(() => models("sunderbans")).message).toContain('Did you mean "sundarbans"?');
  expect(refusal(() => models("constructor")).problems[0].code).toBe("unknown-name");
});

test.each([...NAMES, "seir"])("%s says what each of its sliders and controls means", (name) => {
  const { knobs, controls } = outlineOf(models(name).text);
  expect([...knobs, ...controls].filter(({ remark }) => /^(assumed|$)/.test(remark))).toEqual([]);
});
