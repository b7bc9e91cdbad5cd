// The child of `runFresh`. Plain JavaScript, so that no loader has warmed or grown the process.
import { readFileSync } from "node:fs";
import { parseModel, solve } from "../../dist/index.js";
import { sweep } from "../../dist/node/index.js";
import { peakMemory } from "./peak-memory.js";

const { text, call, options, earlier = [] } = JSON.parse(readFileSync(0, "utf8"));
for (const other of earlier) solve(parseModel(other));

const processorTime = () => Object.values(process.cpuUsage()).reduce((user, system) => user + system) / 1e6;
const clock = process.env.ECOSWEEP_BENCH_CPU_TIME ? processorTime : () => performance.now() / 1000;
const began = clock();
const result = await { solve, sweep }[call](parseModel(text), options);
const seconds = clock() - began;

const { counts, objective, iterations } = result;
const status = counts
  ? Object.keys(counts)
      .filter((key) => counts[key] > 0)
      .join()
  : result.status;
console.log(JSON.stringify({ seconds, status, answers: [objective], iterations, peak: peakMemory() }));
