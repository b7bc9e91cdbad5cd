import { describe, expect, test } from "vitest";
import { defineModel } from "../../src/input/define-model.js";
import { parseModel } from "../../src/input/parse-model.js";
import { LIMITS } from "../../src/model/limits.js";
import { simulate } from "../../src/simulation/simulate.js";
import { logistic, refusal } from "../model/support.js";

const numbered = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, i) => entry(i)));
const chain = (length, first) => numbered(length, (i) => [`d${i}`, i ? `d${i - 1}` : first]);
const reversed = (object) => Object.fromEntries(Object.entries(object).reverse());
const rate = (X) => logistic({ equations: { X } });
const doubling = Array.from({ length: 18 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`).join("\n");

describe("past a limit, the input is refused", () => {
  test.each([
    ["size", `# ${"x".repeat(LIMITS.modelBytes)}`],
    ["brackets", "[".repeat(500_000)],
    ["tokens", `[${"1,".repeat(LIMITS.fileTokens)}]`],
    ["block lists", "- ".repeat(300_000)],
    ["indentation", Array.from({ length: 1000 }, (_, i) => `${" ".repeat(i)}a:`).join("\n")],
    ["aliases that multiply", `a0: &a0 x\n${doubling}`],
    ["an alias of itself", "a: &a [*a]"],
    ["aliases of a long text", `a: &a ${"x".repeat(100_000)}\nb: [${"*a, ".repeat(100)}]`],
  ])("%s", (_, text) => expect(refusal(() => parseModel(text)).problems[0].code).toBe("limit"));

  test.each([
    ["brackets", rate(`${"(".repeat(20_000)}X${")".repeat(20_000)}`)],
    ["signs", rate(`${"-".repeat(40_000)}X`)],
    ["powers", rate(`${"X^".repeat(20_000)}X`)],
    ["a long sum", rate(`${"X+".repeat(20_000)}X`)],
    ["a long constraint", logistic({ constraints: { path: [`${"X+".repeat(20_000)}X <= 1`] } })],
    ["arguments", rate(`max(${"X,".repeat(20_000)}X)`)],
    ["a long text", rate(`max(${"X,".repeat(200_000)}X)`)],
    ["a chain of definitions", logistic({ definitions: chain(9000, "X") })],
    ["a chain written backwards", logistic({ definitions: reversed(chain(9000, "X")) })],
    ["a chain of parameters", logistic({ parameters: { r: 1, K: 1, ...reversed(chain(9000, "r")) } })],
    ["states", logistic({ states: numbered(LIMITS.states + 1, (i) => [`x${i}`, 1]) })],
  ])("%s", (_, model) => expect(refusal(() => defineModel(model)).problems[0].code).toBe("limit"));

  test("a flood of errors is cut short", () => {
    expect(refusal(() => defineModel(rate("q ".repeat(20_000)))).problems).toHaveLength(LIMITS.problems);
  });
});

describe("just inside the limits, X' = -X still runs", () => {
  const terms = LIMITS.depth - 10;
  const links = Math.floor(terms / (1 + LIMITS.depthOfName));
  test.each([
    ["brackets", rate(`-${"abs(".repeat(LIMITS.nesting - 2)}X${")".repeat(LIMITS.nesting - 2)}`)],
    ["a long sum", rate(`-(${Array(terms).fill("X").join("+")})/${terms}`)],
    [
      "a chain of definitions",
      logistic({ definitions: reversed(chain(links, "X")), equations: { X: `-d${links - 1}` } }),
    ],
    [
      "a chain of parameters",
      logistic({ parameters: reversed(chain(links, 1)), equations: { X: `-d${links - 1}*X` } }),
    ],
    ["many arguments", rate(`-max(${"0,".repeat(LIMITS.arguments - 1)}X)`)],
  ])("%s", (_, model) => expect(simulate(defineModel(model)).final.X / (10 * Math.exp(-5))).toBeCloseTo(1, 4));
});
