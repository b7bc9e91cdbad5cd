import type { SolveResult } from "../control/types.js";
import type { Overrides } from "../model/types.js";
import type { SimulateResult } from "../simulation/types.js";
import type { Machine } from "./machine.js";

export interface BenchOptions<Name extends string = string> {
  readonly set?: Overrides<Name>;
  /** The grid on which throughput is measured. Default 1000. */
  readonly steps?: number;
  /** Compared with one thread. Default: one a core. */
  readonly threads?: number;
  /** The length of one sample. Default 0.1. */
  readonly seconds?: number;
}

export type BenchTask = "simulate" | "solve";
export type RunStatus = SimulateResult["status"] | SolveResult["status"];

export interface Compilation {
  task: BenchTask;
  /** From the checked model to a linked WebAssembly module. */
  seconds: number;
  /** The first run with default settings, during which the engine makes machine code. */
  firstRunSeconds: number;
}

/** A sweep of copies of the model. The rates are NaN unless the run succeeds. */
export interface Throughput {
  task: BenchTask;
  method?: "auto" | "classic";
  threads: number;
  status: RunStatus;
  iterations?: number;
  rowsPerSecond: number;
  /** Of a simulation; NaN for a solve. */
  stepsPerSecond: number;
}

/** One run alone, on one grid. */
export interface GridCost {
  task: BenchTask;
  steps: number;
  /** Whether ecosweep chose this grid, as it does when given no `steps`. */
  automatic: boolean;
  status: RunStatus;
  /** Relative, against a far more accurate run: of the objective and, for a simulation, the final states. */
  error: number;
  errorEstimate: number;
  /** NaN unless the run succeeds. */
  seconds: number;
}

/** A simulation at the default accuracy, by one integrator. The times are NaN unless it succeeds. */
export interface IntegratorCost {
  integrator: "auto" | "adaptive" | "stiff" | "rk4";
  /** The method that gave the result, which for `auto` is its choice. */
  used: SimulateResult["integrator"];
  status: RunStatus;
  steps: number;
  /** As in `GridCost`. */
  error: number;
  errorEstimate: number;
  /** Of one run alone. */
  seconds: number;
  /** Of a sweep on one thread. */
  rowsPerSecond: number;
}

export interface BenchResult {
  /** `failed` if a task did not succeed with default settings. The other is still measured. */
  status: "ok" | "failed";
  machine: Machine;
  /** The grid of `throughput`. */
  steps: number;
  compilation: Compilation[];
  integrators: IntegratorCost[];
  throughput: Throughput[];
  grids: GridCost[];
  warnings: string[];
}
