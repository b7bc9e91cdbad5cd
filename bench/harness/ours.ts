import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { timed } from "../../src/bench/interleave.js";
import type { SweepOptions } from "../../src/index.js";
import { clocked } from "./clock.js";
import { projectPath } from "./files.js";
import { type Entrant, OURS } from "./race.js";
import { valuesFor, type Workload } from "./workloads.js";

/** The built package, since that is what users run. */
export const ecosweep: typeof import("../../src/index.js") = await import(
  pathToFileURL(projectPath("dist/index.js")).href
);

export const COMMAND = projectPath("dist/bin/ecosweep.js");

export type Task = "simulate" | "solve";

function describe(options: SweepOptions): string {
  const settings = Object.entries(options).map(([name, value]) => `${name} ${value}`);
  return settings.join(", ") || "defaults";
}

/** The whole of a call to `sweep`, on one thread unless told otherwise. */
export function ours(workload: Workload, task: Task, options: SweepOptions = {}, name = OURS): Entrant {
  const { model, varied } = workload;
  const clock = options.threads ? timed : clocked;
  const outputs = [...(task === "simulate" ? Object.keys(model.states) : []).map((x) => `final.${x}`), "objective"];
  return {
    name,
    setting: describe(options),
    async run(rows) {
      const vary = { [varied]: valuesFor(workload, rows) };
      const { seconds, value } = await clock(() => ecosweep.sweep(model, { task, vary, threads: 1, ...options }));
      const { columns } = value;
      const failed = columns.status.find((status) => status !== "ok" && status !== "converged");
      if (failed) throw new Error(failed);
      const answers = Float64Array.from(
        { length: rows * outputs.length },
        (_, i) => columns[outputs[i % outputs.length]][Math.floor(i / outputs.length)],
      );
      return {
        seconds,
        answers,
        iterations: task === "solve" ? columns.iterations.reduce((a, b) => a + b) : undefined,
      };
    },
  };
}

export interface FreshRun {
  readonly seconds: number;
  readonly status: string;
  readonly answers: number[];
  /** Bytes of WebAssembly memory and array buffers still held afterwards. */
  readonly held: number;
  /** Bytes by which the process's peak grew. */
  readonly grown: number;
}

/** Calls a function of the package on a model's text, in a process that has only imported it and solved `earlier`. */
export function runFresh(
  text: string,
  call: Task | "sweep",
  options: SweepOptions,
  earlier: readonly string[] = [],
): FreshRun {
  const input = JSON.stringify({ text, call, options, earlier });
  const script = projectPath("bench/harness/fresh-process.js");
  return JSON.parse(execFileSync(process.execPath, ["--expose-gc", script], { input, encoding: "utf8" }));
}

/** From model text to the answer for the workload's first value, which is the model's own. */
export function oursFromText(
  { text }: Workload,
  task: Task,
  options: SweepOptions,
  name: string,
  earlier?: readonly string[],
): Entrant {
  return {
    name,
    setting: describe(options),
    rows: 1,
    run() {
      const run = runFresh(text, task, options, earlier);
      if (run.status !== "ok" && run.status !== "converged") throw new Error(run.status);
      return run;
    },
  };
}

/** Grids about a fifth apart. */
export function stepLadder(most: number): number[] {
  const count = Math.floor(4 * Math.log2(most / 8)) + 1;
  return Array.from({ length: count }, (_, i) => Math.round(8 * 2 ** (i / 4)));
}

/** Tolerances from 1e-2 down to `10 ** -digits`, four to a decade. */
export function toleranceLadder(digits: number): number[] {
  return Array.from({ length: 4 * (digits - 2) + 1 }, (_, i) => Number((10 ** (-2 - i / 4)).toPrecision(2)));
}
