import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { defineModel, parseModel } from "../../src/index.js";

const WORDS =
  "x[i] x[ x C[i, C[i,j] f[r] f[ [ ] ] ( ) ) , , i j r a 0 1 3 4 0_4 old sum( sum(j, if( and or && < = + - * / mod( delay( T t at(".split(
    " ",
  );
const MODEL = {
  indices: { i: 3, j: 3, r: ["0_4", "old"] },
  states: { "x[i]": 1 },
  parameters: {
    a: 1,
    "C[i, j]": [
      [1, 2, 3],
      [4, 5, 6],
      [7, 8, 9],
    ],
    "f[r]": 1,
  },
  controls: { "u[r]": { max: [1, 2] } },
  inputs: { T: { time: [0, 1], values: [1, 2], period: 2 } },
  equations: { "x[i]": "T*a" },
  events: [
    { at: { every: 1 }, set: { "x[1]": 0 } },
    { when: "x[1] > 2", stop: true },
  ],
  time: { end: 1 },
  infected: ["x"],
  labels: { x: "Fish" },
};

/** Anything but an `InputError` is a fault of ours. */
function isAccepted(read) {
  try {
    return Boolean(read());
  } catch (error) {
    if (error instanceof InputError && error.problems.length > 0) return false;
    throw error;
  }
}

test("any run of the language's words is a formula or gets an error", () => {
  const texts = fc.sample(fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 7 }), {
    seed: 3,
    numRuns: 1500,
  });
  const accepted = texts
    .map((words) => words.join(" "))
    .filter((text) => {
      isAccepted(() =>
        defineModel({ ...MODEL, constraints: { path: [text] }, parameters: { ...MODEL.parameters, [text]: 1 } }),
      );
      return isAccepted(() => defineModel({ ...MODEL, equations: { "x[i]": text } }));
    });
  expect(accepted.length).toBeGreaterThan(20);
});

test("any value in place of any other is accepted or gets an error", () => {
  const paths = (value, path = []) =>
    Object.entries(typeof value === "object" ? value : {}).flatMap(([key, inner]) => [
      [...path, key],
      ...paths(inner, [...path, key]),
    ]);
  const others = [null, 0, -1, 1.5, "", "x[9]", "zz[i]", [], [[]], [null], {}, { file: "c.csv" }, { file: 1 }, true];
  const outcomes = paths(MODEL).flatMap((path) =>
    others.map((other) => {
      const model = structuredClone(MODEL);
      path.slice(0, -1).reduce((inner, key) => inner[key], model)[path.at(-1)] = other;
      return isAccepted(() => parseModel(JSON.stringify(model), { files: { "c.csv": "1,2\n" } }));
    }),
  );
  expect(new Set(outcomes).size).toBe(2);
});
