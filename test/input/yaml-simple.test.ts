import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readSimpleYaml } from "../../src/input/yaml-simple.js";
import { readYaml } from "../../src/input/yaml-tree.js";
import { delayedToxicant } from "../../src/models/delayed-toxicant.js";
import { pesticides } from "../../src/models/pesticides.js";
import { sundarbans } from "../../src/models/sundarbans.js";
import { toxicFishery } from "../../src/models/toxic-fishery.js";
import { wetland } from "../../src/models/wetland.js";
import { modelFiles } from "../model/support.js";

const runs = (count) => ({ seed: 5, numRuns: count * Number(process.env.FUZZ_SCALE ?? 1) });

/** Tells whether the quick reader took the text. If it did, it must agree with the library, in the keys' order too. */
function agrees(text) {
  const simple = readSimpleYaml(text);
  if (simple === undefined) return false;
  const { data, faults } = readYaml(text);
  expect({ faults, value: data?.value }).toStrictEqual({ faults: [], value: simple });
  expect(JSON.stringify(data.value)).toBe(JSON.stringify(simple));
  return true;
}

const SMALL = `name: 7
description: >-
  one: two # three
  four
states:
  x: 1  # note
  y: -2e3
controls:
  u: { min: -.inf, max: Inf, idle: a*b }
equations:
  x: -x*(1 - max(y, 2))
constraints:
  path:
    - x <= 1
    - y >= 0
time: { end: 5 }
`;

const PIECES = [
  ..."x y 1 0.5 - -- --- ... : # ## , { } [ ] > >- | ' \" & * ! % @ ? ~ null __proto__ ( ) . é \ufeff \x07".split(" "),
  ...["", " ", "  ", "\t", "\n", "\n ", "\n  ", "\n    ", "\n\n", ": ", ":\n", "- ", " #", "\n#", "\n  #", "\nz: 1\n"],
];

test("takes every built-in", () => {
  for (const text of [delayedToxicant, pesticides, sundarbans, toxicFishery, wetland, SMALL])
    expect(agrees(text)).toBe(true);
});

test("agrees with the library on the fixtures that it takes", () => {
  expect(modelFiles.filter((file) => agrees(readFileSync(file, "utf8"))).length).toBeGreaterThan(3);
});

test("agrees with the library on damaged texts, or leaves them to it", () => {
  const edit = fc.tuple(fc.noBias(fc.nat(SMALL.length)), fc.nat(3), fc.constantFrom(...PIECES));
  let taken = 0;
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      if (agrees(edits.reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), SMALL)))
        taken++;
    }),
    runs(10_000),
  );
  expect(taken).toBeGreaterThan(500);
});

test("agrees with the library on lines in any order and at any depth, or leaves them to it", () => {
  const contents = ["a:", "b:", "c: 1", "d: x y", "e: >-", "- z", "-", "- f: 2", "text", "# note", "", "g: { h: 1 }"];
  const line = fc.tuple(fc.constantFrom(0, 0, 1, 2, 2, 4), fc.constantFrom(...contents));
  let taken = 0;
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
      if (agrees(lines.map(([depth, content]) => " ".repeat(depth) + content).join("\n"))) taken++;
    }),
    runs(20_000),
  );
  expect(taken).toBeGreaterThan(300);
});
