import { execFile } from "node:child_process";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import type { SweepOptions } from "../../src/index.js";
import { clocked } from "./clock.js";
import { projectPath } from "./files.js";
import { type Batch, type Entrant, OURS } from "./race.js";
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

/** The whole of a call to `sweep`, on one thread. */
export function ours(workload: Workload, task: Task, options: SweepOptions = {}, name = OURS): Entrant {
  const { model, varied } = workload;
  const finals = task === "simulate" ? Object.keys(model.states).map((name) => `final.${name}`) : [];
  const outputs = model.objective ? [...finals, "objective"] : finals;
  return {
    name,
    setting: describe(options),
    async run(rows) {
      const vary = { [varied]: valuesFor(workload, rows) };
      const { seconds, value } = await clocked(() => ecosweep.sweep(model, { task, vary, threads: 1, ...options }));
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

export interface FreshRun extends Batch {
  /** The process's peak resident bytes. */
  readonly peak: number;
}

interface FreshJob {
  readonly text: string;
  readonly call: "solve" | "sweep";
  readonly options?: object;
  /** Models to solve beforehand, outside the clock. */
  readonly earlier?: readonly string[];
}

/** A run that takes longer is ended, and counts as a failure. */
const PATIENCE_SECONDS = 40;

/** Calls a function of the package on a model's text, in a process of its own. Throws unless every row succeeds. */
export async function runFresh(job: FreshJob): Promise<FreshRun> {
  const script = projectPath("bench/harness/fresh-process.js");
  const running = promisify(execFile)(process.execPath, [script], {
    timeout: 1000 * PATIENCE_SECONDS,
    killSignal: "SIGKILL",
  });
  running.child.stdin?.end(JSON.stringify(job));
  const { stdout } = await running.catch(({ killed, stderr }) => {
    throw new Error(killed ? `no answer in ${PATIENCE_SECONDS} s` : (/^\w*Error.*/m.exec(stderr)?.[0] ?? stderr));
  });
  const run = JSON.parse(stdout);
  if (run.status !== "ok" && run.status !== "converged") throw new Error(run.status);
  return run;
}
