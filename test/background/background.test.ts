import { expect, test } from "vitest";
import { FUNCTIONS } from "../../src/background/functions.js";
import * as ecosweep from "../../src/index.js";
import { logistic, regulator, slow } from "../sweep/support.js";

const { InputError, inBackground } = ecosweep;

test("every function that blocks can be called in the background", () => {
  const quick = ["defineModel", "parseModel", "models", "InputError", "SweepError"];
  const threaded = ["inBackground", "sweep", "sweepChunks", "sensitivity"];
  expect(Object.keys(ecosweep).sort()).toEqual([...Object.keys(FUNCTIONS), ...quick, ...threaded].sort());
});

test("the results are those of the plain calls", async () => {
  const solved = await inBackground("solve", regulator, { set: { q: 4 } });
  expect(solved.objective).toBeCloseTo(2 * Math.tanh(2), 4);
  expect(solved).toEqual(ecosweep.solve(regulator, { set: { q: 4 } }));
  const names = ["simulate", "equilibria", "derive"];
  const results = await Promise.all(names.map((name) => inBackground(name, logistic)));
  expect(results).toEqual(names.map((name) => FUNCTIONS[name](logistic)));
});

test("progress comes back, and an error from its listener ends the call", async () => {
  const heard = [];
  await inBackground("derive", regulator, { onProgress: (progress) => heard.push(progress) });
  expect(heard[0]).toEqual({ stage: "equations read", done: 0, total: 1 });
  const onProgress = () => {
    throw new Error("enough");
  };
  await expect(inBackground("equilibria", logistic, { onProgress })).rejects.toThrow("enough");
});

test("a signal stops a computation, and the next one runs", async () => {
  const signal = AbortSignal.timeout(500);
  await expect(inBackground("simulate", slow, { steps: 2_000_000, signal })).rejects.toMatchObject({
    name: "TimeoutError",
  });
  await expect(inBackground("simulate", logistic, { signal })).rejects.toMatchObject({ name: "TimeoutError" });
  expect(await inBackground("simulate", logistic)).toMatchObject({ status: "ok" });
});

test.each([
  ["simulate", { set: { z: 1 } }, "unknown name"],
  ["simulate", { set: { r: () => 1 } }, "only plain data"],
  ["simulate", { signal: true }, "an AbortSignal"],
  ["constructor", {}, "solve"],
])("%s with %j is bad input", async (name, options, message) => {
  const error = await inBackground(name, logistic, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});
