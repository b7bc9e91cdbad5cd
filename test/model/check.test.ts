import { describe, expect, test } from "vitest";
import { defineModel } from "../../src/input/define-model.js";
import { checkModel } from "../../src/model/check.js";
import { checkChoice, checkInteger, checkOptionNames, checkPositive } from "../../src/model/options.js";
import { logistic, refusal, written } from "./support.js";

describe("a valid model", () => {
  test("comes back as a frozen copy that survives JSON", () => {
    const given = logistic({ controls: { u: { min: 0, max: Infinity } } });
    const model = defineModel(given);
    expect(model).toEqual(logistic({ controls: { u: { min: 0 } } }));
    expect(JSON.parse(JSON.stringify(model))).toEqual(model);
    expect([model, model.states, model.controls.u, model.time].every(Object.isFrozen)).toBe(true);
    expect(Object.isFrozen(given)).toBe(false);
  });

  test("is checked once, but again after its object is edited", () => {
    const model = logistic();
    const first = checkModel(model);
    expect(checkModel(model)).toBe(first);
    expect(checkModel(first.source)).toBe(first);
    model.parameters.r = 2;
    expect(written(checkModel(model).parameters[0].value)).toBe("2");
  });

  test("has its definitions in order of use, and its parameters in order of writing", () => {
    const { definitions, parameters } = checkModel(
      logistic({ parameters: { r: "K/2", K: 1 }, definitions: { c: "a + b", b: "2*a", a: "X" } }),
    );
    expect(definitions.map(({ name }) => name)).toEqual(["a", "b", "c"]);
    expect(parameters.map(({ name }) => name)).toEqual(["r", "K"]);
  });

  test.each(["dX/dt", "d X / d t", "X'", "X′", "X’", "dX(t)/dt", "X'(t)"])("may key an equation %s", (key) => {
    expect(defineModel(logistic({ equations: { [key]: "r*K" } })).equations).toEqual({ X: "r*K" });
  });

  test("may use the names of Object.prototype", () => {
    const names = ["__proto__", "constructor"];
    const model = defineModel({
      states: Object.fromEntries(names.map((name) => [name, 1])),
      equations: Object.fromEntries(names.map((name) => [name, `-${name}`])),
      history: {},
      time: { end: 1 },
    });
    expect(checkModel(model).states.map(({ rate, history }) => [written(rate), history])).toEqual([
      ["(-__proto__)", undefined],
      ["(-constructor)", undefined],
    ]);
  });

  test("splits a chained constraint and closes strict ones", () => {
    const { pathConstraints } = checkModel(logistic({ constraints: { path: ["0 < X ≤ K"] } }));
    expect(pathConstraints.map(({ operator, text }) => [operator, text])).toEqual([
      ["<=", "0 < X"],
      ["<=", "X ≤ K"],
    ]);
  });

  test("warns of what has no effect", () => {
    const model = logistic({ parameters: { r: 1, K: "2*h", h: 1, spare: 1 }, controls: { u: {} }, history: { X: 1 } });
    expect(checkModel(model).warnings).toEqual([
      '"X" has a history but is never delayed',
      'the parameter "spare" is never used',
      'the control "u" is never used',
    ]);
  });
});

test.each([
  [{ states: { X: 1, Y: 1 } }, "no-equation", "states.Y"],
  [{ states: { X: 1, r: 1 }, equations: { X: 1, r: 1 } }, "duplicate", "parameters.r"],
  [{ parameters: { r: 1, K: 1, µ: 1, μ: 2 } }, "duplicate", "parameters.μ"],
  [{ equations: { X: 1, "X'": 2 } }, "duplicate", "equations.X'"],
  [{ equations: { X: 1, r: 2 } }, "unknown-name", "equations.r"],
  [{ parameters: { r: "K", K: "r" } }, "circular", "parameters.K"],
  [{ definitions: { a: "a + 1" } }, "circular", "definitions.a"],
  [{ parameters: { r: 1, K: "X" } }, "out-of-reach", "parameters.K"],
  [{ parameters: { r: 1, K: 1, t: 1 } }, "bad-name", "parameters.t"],
  [{ parameters: { r: 1, K: 1, a·b: 1 } }, "bad-name", "parameters.a·b"],
  [{ parameters: { r: NaN, K: 1 } }, "bad-type", "parameters.r"],
  [{ parameters: { r: null, K: 1 } }, "missing", "parameters.r"],
  [{ parameters: { r: "1/0", K: 1 } }, "not-finite", "parameters.r"],
  [{ equations: { X: () => 1 } }, "bad-type", "equations.X"],
  [{ controls: { u: { min: "K", max: "r" } } }, "bad-bounds", "controls.u"],
  [{ controls: { u: { max: null } } }, "missing", "controls.u.max"],
  [{ controls: { u: [0, 1] } }, "bad-type", "controls.u"],
  [{ equations: { X: "delay(X, 1) + delay(X, -r)" } }, "bad-lag", "equations.X"],
  [{ history: { X: "X" } }, "out-of-reach", "history.X"],
  [{ time: { start: 2, end: 1 } }, "bad-horizon", "time.end"],
  [{ time: { end: { min: 1 } } }, "missing", "time.end.max"],
  [{ time: undefined }, "missing", "time"],
  [{ parameters: undefined, paramters: { r: 1, K: 1 } }, "unknown-key", "paramters"],
  [{ time: { ned: 1 } }, "unknown-key", "time.ned"],
  [{ objective: { running: "X" } }, "missing", "objective.sense"],
  [{ objective: { sense: "minimize" } }, "missing", "objective"],
  [
    { controls: { u: {} }, definitions: { h: "u*X" }, objective: { sense: "minimize", terminal: "h" } },
    "out-of-reach",
    "objective.terminal",
  ],
  [{ constraints: { final: ["X"] } }, "syntax", "constraints.final.0"],
  [{ constraints: { path: ["X != 1"] } }, "syntax", "constraints.path.0"],
  [{ signed: ["x"] }, "unknown-name", "signed.0"],
  [{ version: 2 }, "bad-type", "version"],
])("%j is refused with one problem", (changes, code, path) => {
  expect(refusal(() => defineModel(logistic(changes))).problems).toMatchObject([{ code, path }]);
});

test.each([[undefined], [null], ["sundarbans"], [[]], [new Map()]])("%o is not a model", (input) => {
  expect(refusal(() => checkModel(input)).problems).toMatchObject([{ code: "bad-type" }]);
});

test("options are checked by name and by value", () => {
  expect(refusal(() => checkOptionNames({ stesp: 1 }, ["steps", "set"])).message).toContain('Did you mean "steps"?');
  expect(refusal(() => checkOptionNames(5, [])).message).toBe("options: expected an object, not 5");
  expect(refusal(() => checkInteger(1.5, "steps")).message).toBe(
    "steps: expected a whole number of at least 1, not 1.5",
  );
  expect(refusal(() => checkPositive("1", "accuracy")).message).toBe('accuracy: expected a positive number, not "1"');
  expect(refusal(() => checkChoice("clasic", "method", ["auto", "classic"])).message).toContain('mean "classic"');
});
