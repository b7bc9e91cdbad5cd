export { bench } from "../bench/bench.js";
export type { BenchOptions, BenchResult } from "../bench/types.js";
export { worker } from "./cluster/worker.js";
export { merge } from "./merge.js";
export { readModel } from "./model-file.js";
export { sweep } from "./sweep.js";
export type {
  MergeOptions,
  MergeResult,
  NodeSweepOptions,
  SweepFileResult,
  WorkerOptions,
  WorkerResult,
} from "./types.js";
