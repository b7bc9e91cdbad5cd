import { InputError } from "../errors.js";
import { checkPositive, checkType } from "../model/options.js";
import type { Model } from "../model/types.js";
import { formatCount } from "../output/count.js";
import type { Executor } from "../sweep/job.js";
import { planSweep, type SweepPlan } from "../sweep/plan.js";
import { computeBlocks } from "../sweep/schedule.js";
import { collect } from "../sweep/sweep.js";
import { createLocalExecutor } from "../sweep/threads/local.js";
import type { SweepResult } from "../sweep/types.js";
import { OutputLock } from "./files/lock.js";
import { type Destination, destinationOf, writeRows } from "./files/output.js";
import { recordOf, refuseUnfinished, summaryOf } from "./files/record.js";
import { findKept } from "./files/resume.js";
import { stretchesOf, withStretches } from "./files/versions.js";
import { tableFilesOf } from "./model-file.js";
import { notifierOf } from "./notice.js";
import { checkWritable } from "./output-file.js";
import type { NodeSweepOptions, SweepFileResult } from "./types.js";

type Options<S extends string, P extends string, C extends string> = NodeSweepOptions<
  NoInfer<S>,
  NoInfer<P>,
  NoInfer<C>
>;

/**
 * The main entry's `sweep`, with files and clusters. Given `output`, it streams the rows there and returns only their
 * summary. Given `redis`, the workers there compute them.
 */
export function sweep<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options: Options<S, P, C> & { readonly output: string },
): Promise<SweepFileResult>;
export function sweep<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options: Options<S, P, C> & { readonly output?: undefined },
): Promise<SweepResult<S, C>>;
export async function sweep(model: Model, options: NodeSweepOptions): Promise<SweepFileResult | SweepResult> {
  const plan = planNodeSweep(model, options);
  if (options.output === undefined) return collect(plan, () => createExecutor(plan, options));
  checkWritable(options.output, tableFilesOf(model));
  return sweepToFile(plan, options.output, options);
}

export function planNodeSweep(model: Model, options: NodeSweepOptions = {}): SweepPlan {
  const plan = planSweep(model, options, ["output", "resume", "overwrite", "redis", "queue", "wait", "onNotice"]);
  for (const name of ["output", "redis", "queue"] as const) checkType(options[name], name, "string");
  for (const name of ["resume", "overwrite"] as const) checkType(options[name], name, "boolean");
  checkType(options.onNotice, "onNotice", "function");
  checkPositive(options.wait, "wait");
  const refuse = (name: keyof NodeSweepOptions, when: boolean, message: string): void => {
    if (when && options[name]) throw new InputError({ code: "bad-option", path: name, message });
  };
  for (const name of ["resume", "overwrite"] as const)
    refuse(name, options.output === undefined, "it needs an output file");
  for (const name of ["queue", "wait"] as const) refuse(name, options.redis === undefined, "it needs redis");
  refuse("overwrite", options.resume === true, "resume keeps the old rows and overwrite discards them: choose one");
  refuse("threads", options.redis !== undefined, "with redis, each worker sets its own threads");
  refuse(
    "keepTrajectories",
    options.redis !== undefined && !options.output,
    "with redis, it needs a .jsonl output file",
  );
  return plan;
}

export async function createExecutor(plan: SweepPlan, options: NodeSweepOptions): Promise<Executor> {
  if (options.redis === undefined) return createLocalExecutor(plan);
  return (await import("./cluster/submit.js")).createClusterExecutor(plan, options.redis, options);
}

export async function sweepToFile(
  plan: SweepPlan,
  output: string,
  options: NodeSweepOptions,
): Promise<SweepFileResult> {
  const destination = await destinationOf(output, recordOf(plan));
  const hooks = { signal: plan.signal, notify: notifierOf(options) };
  return OutputLock.during(output, hooks, (lock) => fill(destination, lock, plan, options));
}

async function fill(
  destination: Destination,
  lock: OutputLock,
  plan: SweepPlan,
  options: NodeSweepOptions,
): Promise<SweepFileResult> {
  const output = destination.path;
  if (!options.resume && !options.overwrite) await refuseUnfinished(output);
  const kept = options.resume ? await findKept(destination, plan) : undefined;
  const about = { output, kept: kept?.rows ?? 0 };
  if (options.resume) {
    const total = formatCount(plan.end - plan.start);
    notifierOf(options)(`Resuming ${output}: kept ${formatCount(about.kept)} rows of ${total}.`);
  }
  if (kept?.finished) return { ...summaryOf(kept.record, kept.tally), ...about };

  const from = plan.start + about.kept;
  const { ecosweep } = destination.record;
  const earlier = kept ? stretchesOf(kept.record, from) : [];
  const record = withStretches(destination.record, from < plan.end ? [...earlier, { from, ecosweep }] : earlier);
  const executor = await createExecutor(plan, options);
  const blocks = computeBlocks(plan, executor, destination.format.encoding, from);
  const advice = (rows: number): string =>
    `At least ${formatCount(rows)} rows are kept: put that right, then run again with --resume.`;
  return {
    ...(await writeRows({ ...destination, record }, blocks, { lock, kept, signal: plan.signal, advice })),
    ...about,
  };
}
