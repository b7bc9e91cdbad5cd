import { createHash } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { LINK_LIMITS, readLink, writeLink } from "../../src/playground/link.js";
import { LINK, STATE } from "./version-1.js";
import * as version2 from "./version-2.js";

const linkOf = (text) => `#v1=${deflateSync(text).toString("base64url")}`;

async function refusal(promise) {
  const error = await promise.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

test("a link of version 1 still opens", async () => {
  expect(await readLink(LINK)).toEqual(STATE);
});

test("a link of version 2 still opens, and only a link with a table that its model names is of that version", async () => {
  expect(await readLink(version2.LINK)).toEqual(version2.STATE);
  const files = { ...version2.STATE.files, "private.csv": "secret" };
  const link = await writeLink({ ...version2.STATE, files });
  expect([link.slice(0, 4), await readLink(link)]).toEqual(["#v2=", version2.STATE]);
  expect(await writeLink({ ...STATE, files })).toBe(await writeLink(STATE));
});

test("a link is written as the manual says", async () => {
  const [, payload] = /^#v1=([\w-]+)$/.exec(await writeLink(STATE));
  expect(JSON.parse(inflateSync(Buffer.from(payload, "base64url")))).toEqual(STATE);
});

test("numbers keep every bit, and __proto__ is an ordinary name", async () => {
  const entries = [
    ["__proto__", 0.1 + 0.2],
    ["constructor", 5e-324],
  ];
  const { set } = await readLink(await writeLink({ ...STATE, set: Object.fromEntries(entries) }));
  expect(Object.entries(set)).toEqual(entries);
});

test("a link cut short anywhere is refused", async () => {
  for (let length = "#v1=".length; length < LINK.length; length++) {
    expect(await refusal(readLink(LINK.slice(0, length)))).toContain("damaged");
  }
});

test.each([
  ["#results", "not a playground link"],
  [LINK.replace("v1", "v3"), "version 3"],
  ["#v1=%%%", "damaged"],
  [linkOf("{ not json"), "damaged"],
  [linkOf(Buffer.from([0x22, 0xff, 0x22])), "damaged"],
  [linkOf("null"), "expected an object"],
  [linkOf(JSON.stringify(STATE).replace("0.6", "1e999")), "finite"],
])("refuses the fragment %#", async (fragment, reason) => {
  expect(await refusal(readLink(fragment))).toContain(reason);
});

test.each([
  [{ model: { states: {} } }, "model"],
  [{ model: undefined }, "state"],
  [{ set: [1] }, "set"],
  [{ set: { r: "1" } }, "set"],
  [{ set: { r: null } }, "set"],
  [{ idle: "F" }, "idle"],
  [{ idle: [1] }, "idle"],
  [{ view: "other" }, "view"],
  [{ script: "x" }, "script"],
  [{ sweep: null }, "sweep"],
  [{ sweep: { ...STATE.sweep, count: 301 } }, "sweep.count"],
  [{ sweep: { ...STATE.sweep, steps: 1e9 } }, "sweep.steps"],
  [{ sweep: { ...STATE.sweep, task: "other" } }, "sweep.task"],
  [{ sweep: { ...STATE.sweep, y: { name: "K", from: 1 } } }, "sweep.y"],
])("refuses a state with %j", async (change, path) => {
  expect(await refusal(readLink(linkOf(JSON.stringify({ ...STATE, ...change }))))).toContain(path);
});

test("both limits hold, for reading and for writing", async () => {
  const filling = LINK_LIMITS.bytes - Buffer.byteLength(JSON.stringify({ ...STATE, model: "" }));
  const largest = { ...STATE, model: " ".repeat(filling) };
  expect(await readLink(await writeLink(largest))).toEqual(largest);

  const incompressible = createHash("shake128", { outputLength: LINK_LIMITS.characters }).digest("hex");
  for (const model of [`${largest.model} `, " ".repeat(2e7), incompressible]) {
    expect(await refusal(readLink(linkOf(JSON.stringify({ ...STATE, model }))))).toContain("more than a link may");
  }
  for (const model of [`${largest.model} `, incompressible]) {
    expect(await refusal(writeLink({ ...STATE, model }))).toContain("too large");
  }
});
