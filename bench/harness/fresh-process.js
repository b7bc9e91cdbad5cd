// The child of `runFresh`. Plain JavaScript, so that no loader has warmed or grown the process.
import { readFileSync } from "node:fs";
import { parseModel, simulate, solve, sweep } from "../../dist/index.js";
import { peakMemory } from "./peak-memory.js";

const { text, call, options, earlier } = JSON.parse(readFileSync(0, "utf8"));
for (const other of earlier) solve(parseModel(other));
globalThis.gc();
const before = { held: process.memoryUsage().external, peak: peakMemory() };

const began = performance.now();
const result = await { simulate, solve, sweep }[call](parseModel(text), options);
const seconds = (performance.now() - began) / 1000;

globalThis.gc();
const held = process.memoryUsage().external - before.held;
const answers = call === "sweep" ? [] : [...(call === "simulate" ? Object.values(result.final) : []), result.objective];
const status = result.status ?? Object.keys(result.counts).join();
console.log(JSON.stringify({ seconds, status, answers, held, grown: peakMemory() - before.peak }));
