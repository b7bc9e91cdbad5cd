import { describe, expect, it } from "vitest";
import { InputError, simulate, solve } from "../../src/index.js";
import { expectRelative, fixture, minimize, scalar } from "./support.js";

const MODEL = scalar("k*u", 1, 1, {
  parameters: { k: 1 },
  controls: { u: { min: -2, max: 2 } },
  objective: minimize("x^2 + u^2"),
});

const BAD_SCHEDULES = [
  null,
  3,
  "t",
  { w: 1 },
  { u: "t +" },
  { u: "u" },
  { u: Number.NaN },
  { time: null, controls: {} },
  { time: [0], controls: { u: [1] } },
  { time: [0, 1], controls: { u: [1] } },
  { time: [0, 1], controls: { u: [1, Number.NaN] } },
  { time: [0, 2, 1], controls: { u: [1, 1, 1] } },
  { time: [0, 1], controls: { w: [1, 1] } },
];
const BAD_FOR_BOTH = [
  null,
  { step: 10 },
  ...[0, -1, 2.5, "10", Number.NaN, 1e12].map((steps) => ({ steps })),
  ...[0, -1, Number.NaN, "1e-3"].map((accuracy) => ({ accuracy })),
  ...[3, { K: 1 }, { k: Number.NaN }, { k: null }, { "time.end": 0 }].map((set) => ({ set })),
];

describe("bad options", () => {
  it.each([
    ...BAD_FOR_BOTH,
    ...BAD_SCHEDULES.map((schedule) => ({ schedule })),
    { schedule: { time: [0, 0.5], controls: { u: [1, 1] } } },
    { schedule: { u: 1 }, set: { u: 2 } },
    { tolerance: 1e-3 },
  ])("simulate refuses %j", (options) => {
    expect(() => simulate(MODEL, options)).toThrow(InputError);
  });

  it.each([
    ...BAD_FOR_BOTH,
    ...BAD_SCHEDULES.map((guess) => ({ guess })),
    { guess: { u: "x" } },
    { method: "newton" },
    { tolerance: 0 },
    { starts: 0 },
    { seed: 0.5 },
    { controls: "u" },
    { controls: ["w"] },
    { controls: ["u"], set: { u: 1 } },
  ])("solve refuses %j", (options) => {
    expect(() => solve(MODEL, options)).toThrow(InputError);
  });

  it("solve refuses what it cannot optimise", () => {
    expect(() => solve(scalar("u", 1, 1, { controls: { u: {} } }))).toThrow(/no objective/);
    expect(() => solve(scalar("x", 1, 1, { objective: minimize("x") }))).toThrow(/no controls/);
    expect(() => solve(fixture("problems/bryson-denham"), { method: "classic" })).toThrow(/constraints/);
  });
});

function arraysIn(value) {
  if (ArrayBuffer.isView(value)) return [value];
  return value && typeof value === "object" ? Object.values(value).flatMap(arraysIn) : [];
}

describe.each([
  ["simulate", simulate],
  ["solve", solve],
])("a result of %s", (_, run) => {
  it("owns its arrays", () => {
    const result = run(MODEL);
    const copy = structuredClone(result);
    run(MODEL, { set: { x: 7 }, steps: 20_000 });
    expect(result).toEqual(copy);
    const arrays = arraysIn(result);
    expect(new Set(arrays.map(({ buffer }) => buffer)).size).toBe(arrays.length);
    for (const array of arrays) {
      expect(array.buffer.byteLength).toBe(array.byteLength);
      array.fill(Number.NaN);
    }
    expect(run(MODEL)).toEqual(copy);
  });

  it("takes any names", () => {
    const model = JSON.parse(`{
      "states": { "__proto__": 1 }, "controls": { "time": {}, "constructor": {} }, "time": { "end": 1 },
      "equations": { "__proto__": "time" },
      "objective": { "sense": "minimize", "running": "__proto__^2 + time^2 + constructor^2" }
    }`);
    const { objective, states, controls } = run(model);
    expectRelative(objective, run === solve ? Math.tanh(1) : 1, 1e-5);
    expect([Object.keys(states), Object.keys(controls)]).toEqual([["__proto__"], ["time", "constructor"]]);
  });
});
