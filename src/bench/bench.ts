import { prepareBatch } from "../batch/batch.js";
import { resolveValues } from "../compile/values.js";
import { Detail } from "../layout/index.js";
import { checkModel } from "../model/check.js";
import { checkInteger, checkOptionNames, checkPositive } from "../model/options.js";
import type { Model } from "../model/types.js";
import { succeeded } from "../output/status.js";
import { kernelSettings } from "../run/options.js";
import { prebuiltModules } from "../runtime/modules.js";
import { SWEEP_LIMITS } from "../sweep/limits.js";
import { coreCount } from "../sweep/threads/cores.js";
import { measureGrids } from "./grids.js";
import { measureIntegrators } from "./integrators.js";
import { timed } from "./interleave.js";
import { describeMachine } from "./machine.js";
import { findReference } from "./reference.js";
import { runOnce } from "./subject.js";
import { measureThroughput } from "./throughput.js";
import type { BenchOptions, BenchResult, BenchTask } from "./types.js";

/** Measures a model on this machine: compiling, the integrators, throughput by threads and method, and error against time. */
export async function bench<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options?: NoInfer<BenchOptions<S | P | C>>,
): Promise<BenchResult>;
export async function bench(source: Model, options: BenchOptions = {}): Promise<BenchResult> {
  // A copy, so that it is compiled now even if the caller has run it before.
  const model = structuredClone(checkModel(source).source);
  const checked = checkModel(model);
  const machine = describeMachine();
  checkOptionNames(options, ["set", "steps", "threads", "seconds"]);
  const { set = {}, steps = 1000, threads = await coreCount(), seconds = 0.1 } = options;
  const { objective, controls, earliestEnd } = checked;
  const solvable = objective !== undefined && (controls.length > 0 || earliestEnd !== undefined);
  // Bad options are refused before any time is spent.
  kernelSettings(solvable, { steps }, Detail.Summary);
  checkInteger(threads, "threads", 1, SWEEP_LIMITS.threads);
  checkPositive(seconds, "seconds");
  resolveValues(checked, set);
  prebuiltModules();

  const result: BenchResult = {
    status: "ok",
    machine,
    steps,
    compilation: [],
    integrators: [],
    throughput: [],
    grids: [],
    warnings: [],
  };
  const tasks: BenchTask[] = solvable ? ["simulate", "solve"] : ["simulate"];
  for (const task of tasks) {
    const subject = { model, set, task, seconds };
    const compiled = await timed(() => prepareBatch(checked, { task, names: [], set }));
    const first = await timed(() => runOnce(subject));
    result.compilation.push({ task, seconds: compiled.seconds, firstRunSeconds: first.seconds });
    if (!succeeded(first.value.status)) {
      result.status = "failed";
      result.warnings.push(
        `${task} ended as ${first.value.status}, so it is not timed. ${first.value.message ?? ""}`.trim(),
      );
      continue;
    }
    const reference = findReference(subject, result.warnings);
    if (task === "simulate") result.integrators = await measureIntegrators(subject, reference, result.warnings);
    result.throughput.push(...(await measureThroughput(subject, steps, threads, result.warnings)));
    result.grids.push(...(await measureGrids(subject, reference, result.warnings)));
  }
  return result;
}
