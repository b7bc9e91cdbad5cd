import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseModel } from "../../src/input/parse-model.js";
import { checkModel } from "../../src/model/check.js";
import { modelFiles, refusal } from "../model/support.js";

const CLEAN = `name: café
states:
  X: 10
parameters:
  r: 0.5
  K: 100
equations:
  X: -r*X^2/K
time: { end: 5 }
`;

const meaning = (content) => {
  const { source, warnings, ...checked } = checkModel(parseModel(content));
  return { name: source.name, ...checked };
};

test.each(modelFiles)("%s reads as the YAML library reads it, and the same from JSON", (file) => {
  const text = readFileSync(file, "utf8");
  const model = parseModel(text);
  expect(model).toEqual(parse(text));
  expect(parseModel(JSON.stringify(model, null, "\t"))).toEqual(model);
  expect(checkModel(model).warnings).toEqual([]);
});

describe("a file as it arrives", () => {
  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${CLEAN}`)],
    ["a byte-order mark in text", `\ufeff${CLEAN}`],
    ["UTF-16LE", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()],
    ["UTF-16 without a mark", Buffer.from(CLEAN, "utf16le")],
    ["Windows-1252", Buffer.from(CLEAN.replace("-r*X^2", "\x96r\xb7X\xb2"), "latin1")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["non-breaking spaces", CLEAN.replaceAll(" ", "\u00a0")],
    ["tabs", CLEAN.replaceAll("  ", "\t")],
    ["a code fence", `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
    ["document marks", `---\n${CLEAN}---\n`],
    ["a spaced minus", CLEAN.replace("-r", "- r")],
    ["an equation on two lines", CLEAN.replace("/K", "\n    /K;")],
    ["empty sections", `${CLEAN}controls:\nconstraints:\n`],
    ["version and $schema", `$schema: x.json\nversion: 1\n${CLEAN}`],
    ["JSON with a comment", `// saved today\n${JSON.stringify(parse(CLEAN), null, 2)}`],
  ])("%s", (_, content) => expect(meaning(content)).toEqual(meaning(CLEAN)));

  test("a legacy code page is a guess, and a warning says so", () => {
    const { warnings } = checkModel(parseModel(Buffer.from(CLEAN, "latin1"), { file: "m.yaml" }));
    expect(warnings).toEqual(["m.yaml: the file is not UTF-8, so it is read as Windows-1252"]);
  });

  test("keys and values that YAML could take for something else are names", () => {
    const names = ["n", "y", "N", "no", "on", "true", "null", "inf", "e", "__proto__"];
    const parameters = names.map((name) => `  ${name}: 010\n`).join("");
    const model = parseModel(
      `%YAML 1.1\n---\nstates: {x: y}\nparameters:\n${parameters}equations: {x: n}\ntime: {end: inf}`,
    );
    expect(Object.entries(model.parameters)).toEqual(names.map((name) => [name, 10]));
    expect([model.states.x, model.equations.x, model.time.end]).toEqual(["y", "n", "inf"]);
  });

  test("bounds may be shared, infinite or absent, and the sense British", () => {
    const controls = "controls:\n  u: &b {min: -.inf, max: 1/365}\n  v: *b\n  w:\n  z: {min: 0, max: Inf}\n";
    const model = parseModel(`${CLEAN}${controls}objective: {sense: Maximise, running: X}`);
    expect(model.controls).toEqual({ u: { max: "1/365" }, v: { max: "1/365" }, w: {}, z: { min: 0 } });
    expect(model.objective.sense).toBe("maximize");
  });
});

describe("errors", () => {
  test("are all reported at once, in the order of the file", () => {
    const text = `states:
  X: 1
  Y: 2
parameters:
  r: 1
  K: 2
  r: 3
  tau: -1
  a: b
  b: a
  h:
  q: 0,5
controls:
  u: { min: 2, max: 1 }
equations:
  dX/dt: r X*(1 - X/k) + delay(X, tau)
tme: { end: 3 }
`;
    const { problems } = refusal(() => parseModel(text, { file: "m.yaml" }));
    expect(problems.map(({ line, column, code }) => `${line}:${column} ${code}`)).toEqual([
      "3:3 no-equation",
      "7:3 duplicate",
      "10:6 circular",
      "11:3 missing",
      "12:7 syntax",
      "14:3 bad-bounds",
      "16:12 implied-product",
      "16:21 unknown-name",
      "16:35 bad-lag",
      "17:1 unknown-key",
    ]);
  });

  test("show file, line, caret and fix", () => {
    expect(refusal(() => parseModel(CLEAN.replace("/K", "/k"), { file: "m.yaml" })).message).toBe(
      [
        'm.yaml:8:13: equations.X: unknown name "k"',
        "      X: -r*X^2/k",
        "                ^",
        '  Did you mean "K"?',
      ].join("\n"),
    );
  });

  test.each([
    ["quoted", '"r*X  + Q"'],
    ["single-quoted", "'r*X + Q'"],
    ["escaped", String.raw`"r\u00b7X\n\/K + Q"`],
    ["continued", "r*X\n    + K\n    + Q"],
    ["folded", ">- # note\n    r*X\n\n    + Q"],
    ["literal", "|\n    r*X\n    + Q"],
  ])("point into a %s value", (_, value) => {
    const [{ source, column }] = refusal(() => parseModel(CLEAN.replace("-r*X^2/K", value))).problems;
    expect(source[column - 1]).toBe("Q");
  });

  test("cut a long line around the caret, and keep control characters off the terminal", () => {
    const sum = "r + ".repeat(100);
    const [, shown, caret] = refusal(() => parseModel(CLEAN.replace("-r", `${sum}Q + ${sum}r`))).message.split("\n");
    expect([shown.length < 140, shown[caret.length - 1]]).toEqual([true, "Q"]);
    expect(refusal(() => parseModel(`${CLEAN}"a\\e[2J": 1`)).message).not.toContain("\x1b");
  });

  test.each([
    ["", "the file is empty"],
    ["just words", "expected a model"],
    [`${CLEAN}---\n${CLEAN}`, "one model"],
    [CLEAN.replace("{ end: 5 }", "{end:5}"), "space after the colon"],
    [CLEAN.replace("{ end: 5 }", "{ end: 5,5 }"), "a comma ends a value"],
    [CLEAN.replace("\n  X: 10", " { X: 1,5 }"), "a comma ends a value"],
    [CLEAN.replace("\n  X: 10", " { X: min(r, K) }"), "a comma ends a value"],
    [CLEAN.replace("\n  X: 10", " { X:10 }"), "space after the colon"],
    [CLEAN.replace("\n  X: 10", " { X = 10 }"), 'expected "name: value", not "X = 10"'],
    [CLEAN.replace("{ end: 5 }", "{ end: 5"), "not valid YAML"],
    [CLEAN.replace("0.5", "!half 0.5"), "not valid YAML"],
    [CLEAN.replace("0.5", "*half"), "no anchor"],
    [CLEAN.replace("0.5", "50%"), "percentage"],
    [CLEAN.replace("100", "1 000"), "no spaces"],
    [`${CLEAN}constraints:\n  final: - X >= 1`, "not valid YAML"],
    ['{"states": {"X": 1, "X": 2}, "equations": {"X": 1}, "time": {"end": 1}}', "given twice"],
    [Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 0, 0]), "not a text file"],
    [Buffer.concat([Buffer.from(CLEAN), Buffer.from("# \xe9", "latin1")]), "line 10: the file is UTF-8"],
    [{ states: {} }, "defineModel"],
  ])("name the cause: %#", (content, cause) => expect(refusal(() => parseModel(content)).message).toContain(cause));
});
