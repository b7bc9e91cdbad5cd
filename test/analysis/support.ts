import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { parseModel } from "../../src/input/parse-model.js";

const read = (path) => readFileSync(new URL(`../fixtures/${path}`, import.meta.url), "utf8");

export const reference = JSON.parse(read("papers/reference.json")).models;
export const dynamics = JSON.parse(read("problems/dynamics.json"));
export const paper = (name) => parseModel(read(`papers/${name}.yaml`));
export const problem = (name) => parseModel(read(`problems/${name}.yaml`));

/** Compares numbers, nested in lists or not, with a checked number of reference.json. */
export function expectReference(actual, { value, tol }) {
  const [found, values, tolerances] = [actual, value, tol].map((item) => [item].flat(2));
  expect(found).toHaveLength(values.length);
  for (const [i, number] of found.entries()) expect(Math.abs(number - values[i])).toBeLessThanOrEqual(tolerances[i]);
}

/** Compares with a closed form. An expected zero must be exact. */
export function expectClose(actual, expected, tolerance = 1e-9) {
  const value = [expected].flat(2);
  expectReference(actual, { value, tol: value.map((number) => tolerance * Math.abs(number)) });
}
