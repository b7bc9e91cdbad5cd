import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { defineModel } from "../../src/input/define-model.js";
import { readModel } from "../../src/node/model-file.js";

export const logistic = defineModel({
  states: { x: 1 },
  parameters: { r: 0.5, K: 10 },
  equations: { x: "r*x*(1 - x/K)" },
  time: { end: 5 },
});

export const logisticAt = (t, r, K = 10, x = 1) => K / (1 + (K / x - 1) * Math.exp(-r * t));

/** Its least cost is x(0)^2 sqrt(q) tanh(sqrt(q) T). */
export const regulator = defineModel({
  states: { x: 1 },
  parameters: { q: 1 },
  controls: { u: {} },
  equations: { x: "u" },
  time: { end: 1 },
  objective: { sense: "minimize", running: "q*x^2 + u^2" },
  signed: ["x"],
});

/** Blows up at t = 1/a, so within the horizon for a above 1. Turns negative if b is large. */
export const fragile = defineModel({
  states: { x: 1, y: 1 },
  parameters: { a: 0.5, b: 0 },
  equations: { x: "a*x^2", y: "-b" },
  time: { end: 1 },
});

/** On a million steps, a row takes many seconds. */
export const slow = defineModel({
  ...logistic,
  equations: { x: `r*x*(1 - x/K) + 1e-9*(${Array.from({ length: 300 }, (_, k) => `sin(${k + 1}*x)`).join(" + ")})` },
});

/** A folder that lasts for one test and holds `model.json`. Gives the path of a name in it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "ecosweep-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "model.json"), JSON.stringify(logistic));
  return (name = "") => join(folder, name);
}

/** Reads a model with an input, a matrix, indices and events from files in the folder `at`, and then removes them. */
export function patches(at, peakWarmth = 2) {
  const files = {
    "patches.yaml": `
indices: { i: [north, south], j: [north, south] }
states: { "N[i]": 1 }
parameters: { r: 0.2, "M[i, j]": { file: moves.csv } }
inputs: { warmth: { file: warmth.csv } }
controls: { u: { min: 0, max: 1 } }
equations: { "N[i]": "(r*warmth - u)*N[i] + sum(j, M[i, j]*N[j])" }
events: [{ at: [1.5, 3], set: { "N[i]": "N[i]/2" } }]
time: { end: 4 }
objective: { sense: maximize, running: "u*sum(j, N[j]) - 2*u^2" }`,
    "moves.csv": "0,0.3\n0.2,0\n",
    "warmth.csv": `time,warmth\n0,1\n2,${peakWarmth}\n4,0\n`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(at(name), text);
  const model = readModel(at("patches.yaml"));
  for (const name of Object.keys(files)) rmSync(at(name));
  return model;
}

export const BIN = resolve("dist/bin/ecosweep.js");

/** Starts a process that is killed when the test ends. `done` gives its status and what it printed. */
export function launch(program, args, options = {}) {
  const child = spawn(program, args, options);
  onTestFinished(() => void child.kill("SIGKILL"));
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (printed[name] += data));
  const done = new Promise((settle) => child.on("close", (status) => settle({ status, ...printed })));
  return { child, printed, done };
}

/** `line` is split at spaces. */
export const ecosweep = (cwd, line, env = {}) =>
  launch(process.execPath, [BIN, ...line.split(" ")], { cwd, env: { ...process.env, ...env } });

export async function until(condition) {
  const deadline = Date.now() + 60_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`never true: ${condition}`);
    await sleep(5);
  }
}
