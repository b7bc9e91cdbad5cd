// All of the playground's computing happens here, one job at a time. The page stops a job by ending the worker.

import { solve } from "../control/solve.js";
import { defineModel } from "../input/define-model.js";
import type { Model } from "../model/types.js";
import { idleRun } from "../plot/baseline.js";
import { simulate } from "../simulation/simulate.js";
import { sweep } from "../sweep/sweep.js";
import type { Progress } from "../sweep/types.js";
import type { Job, Reply, Run, RunJob } from "./jobs.js";

let latest: { readonly json: string; readonly model: Model } | undefined;

/** The same object for the same model, so that it is compiled once. */
function modelOf(json: string): Model {
  if (latest?.json !== json) latest = { json, model: defineModel(JSON.parse(json)) };
  return latest.model;
}

function run(model: Model, { set, controls, steps }: RunJob): Run {
  const began = performance.now();
  const result = controls ? solve(model, { set, controls, steps }) : simulate(model, { set, steps });
  const idle = controls?.length ? idleRun(model, { set }, result) : undefined;
  return { result, baseline: idle?.status === "ok" ? idle : undefined, milliseconds: performance.now() - began };
}

function reply(message: Reply): void {
  postMessage(message);
}

addEventListener("message", async ({ data: job }: MessageEvent<Job>) => {
  const onProgress = (progress: Progress): void => reply({ progress });
  try {
    const model = modelOf(job.model);
    reply({ answer: job.kind === "run" ? run(model, job) : await sweep(model, { ...job.options, onProgress }) });
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : String(error) });
  }
});
