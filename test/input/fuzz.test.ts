import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { defineModel } from "../../src/input/define-model.js";
import { parseModel } from "../../src/input/parse-model.js";
import { parseTable } from "../../src/input/table.js";
import { checkModel } from "../../src/model/check.js";
import { parseFormula, parseMeasure } from "../../src/model/formula.js";
import { logistic, modelFiles, written } from "../model/support.js";

const runs = (count) => ({ seed: 8, numRuns: count * Number(process.env.FUZZ_SCALE ?? 1) });
const model = checkModel(logistic());

/** The result of `action`, or nothing if it throws an `InputError` whose places exist. Any other error fails. */
function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.problems.length).toBeGreaterThan(0);
    for (const { source, column } of error.problems.filter((problem) => problem.column !== undefined)) {
      expect(column >= 1 && column <= source.length + 1).toBe(true);
    }
    return undefined;
  }
}

const PIECES = [
  ..."X r K t pi 1 0 2.5 1e3 e + - * / ^ ** .* ( ) ( ) , < <= = ; ² ⁻ ₁ · − α 𝑥".split(" "),
  ..."exp( min( if( delay( mean( __proto__ constructor".split(" "),
  ...[
    "\n",
    "\n  ",
    " ",
    "\t",
    ": ",
    "- ",
    "? ",
    "&a ",
    "*a",
    "!",
    "|",
    ">",
    "#",
    '"',
    "'",
    "[",
    "]",
    "{",
    "}",
    "\\",
    "---",
  ],
];
const piece = fc.oneof(
  { arbitrary: fc.constantFrom(...PIECES), weight: 9 },
  fc.string({ unit: "binary", maxLength: 2 }),
);
const soup = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(""));
const edits = fc.array(fc.tuple(fc.nat(5000), fc.nat(6), piece), { minLength: 1, maxLength: 4 });
const edited = (text, changes) =>
  changes.reduce(
    (now, [at, cut, put]) => now.slice(0, at % now.length) + put + now.slice((at % now.length) + cut),
    text,
  );

test("any text is an expression that reads back the same, or a typed error", () => {
  let accepted = 0;
  const property = fc.property(soup, (text) => {
    attempt(() => parseMeasure(model, `mean(${text})`, "m"));
    const tree = attempt(() => parseFormula(model, text, "f"));
    if (!tree) return;
    accepted++;
    expect(parseFormula(model, written(tree), "f")).toEqual(tree);
  });
  fc.assert(property, runs(4000));
  expect(accepted).toBeGreaterThan(20);
});

test("any damaged model file is a model that survives JSON, or a typed error", () => {
  let accepted = 0;
  const texts = modelFiles.filter((file) => file.includes("problems")).map((file) => readFileSync(file, "utf8"));
  const property = fc.property(fc.constantFrom(...texts), edits, (text, changes) => {
    const found = attempt(() => parseModel(edited(text, changes)));
    if (!found) return;
    accepted++;
    expect(JSON.stringify(defineModel(JSON.parse(JSON.stringify(found))))).toBe(JSON.stringify(found));
  });
  fc.assert(property, runs(1000));
  expect(accepted).toBeGreaterThan(20);
});

test("any value under any key, and any bytes, give a model or a typed error", () => {
  const keys = "states parameters controls definitions equations history time objective constraints signed".split(" ");
  const key = fc.constantFrom("X", "r", "u", "min", "max", "end", "sense", "running", "final", "__proto__", "");
  const value = fc.anything({
    key,
    maxDepth: 2,
    withBigInt: true,
    withMap: true,
    withNullPrototype: true,
    withSparseArray: true,
  });
  const property = fc.property(fc.constantFrom(...keys), value, fc.uint8Array(), (name, content, bytes) => {
    attempt(() => defineModel(logistic({ [name]: content })));
    expect(attempt(() => parseModel(bytes))).toBeUndefined();
  });
  fc.assert(property, runs(1000));
});

test("any damaged table is full columns of finite numbers, or a typed error", () => {
  const tables = fc.constantFrom('site,r,K\na,0.5,100\n"b, c",1.125,2e3\n', "Title\nr;K\n0,5;1.200,5\n1;2\n");
  const property = fc.property(tables, edits, (text, changes) => {
    const table = attempt(() => parseTable(edited(text, changes), ["r", "K"]));
    for (const column of Object.values(table?.columns ?? {})) {
      expect(column.filter(Number.isFinite)).toHaveLength(table.rows);
    }
  });
  fc.assert(property, runs(2000));
});
