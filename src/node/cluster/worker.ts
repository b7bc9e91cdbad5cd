import { once } from "node:events";
import { availableParallelism } from "node:os";
import { badOption, checkOptionNames } from "../../model/options.js";
import { count } from "../../output/count.js";
import { checkThreadOptions } from "../../sweep/plan.js";
import { ThreadPool } from "../../sweep/threads/pool.js";
import type { WorkerOptions, WorkerResult } from "../types.js";
import { connect, settlesWithin } from "./connection.js";
import { decodeJob, encodeBlock, resultsKey } from "./protocol.js";

/**
 * A dead worker's job goes to another once its lock has run out. The event loop is free to renew locks, and a job
 * that is done twice does no harm, so these can be far below BullMQ's half minute.
 */
const RECOVERY = { lockDuration: 5000, stalledInterval: 2000, maxStalledCount: 5 };
/** How long the results of a run that was killed stay in Redis. */
const RESULT_SECONDS = 3600;
const LAST_JOBS_MS = 30_000;

/** Computes jobs for the sweeps on a Redis server, until `signal` aborts. */
export async function worker(options: WorkerOptions): Promise<WorkerResult> {
  checkOptionNames(options, ["redis", "queue", "threads", "signal", "onNotice"]);
  if (typeof options?.redis !== "string") throw badOption("redis", "a URL", options?.redis);
  const { threads = availableParallelism(), signal = new AbortController().signal } = checkThreadOptions(options);
  const { bullmq, client, queue, address, describe, notify, disconnect } = await connect(options.redis, options);
  const pool = new ThreadPool(threads);
  const result: WorkerResult = { jobs: 0, rows: 0 };

  async function serve({ data }: { data: unknown }): Promise<void> {
    const { run, spec, job } = decodeJob(data);
    const block = await pool.run(JSON.stringify(spec), job);
    const key = resultsKey(queue, run);
    await Promise.all([client.hset(key, job.start, encodeBlock(block)), client.expire(key, RESULT_SECONDS)]);
    result.jobs++;
    result.rows += job.rows;
  }

  const consumer = new bullmq.Worker(queue, serve, { connection: client, concurrency: threads, ...RECOVERY });
  consumer.on("failed", (job, error) => notify(`Job ${job?.id} failed: ${describe(error)}`));
  consumer.on("error", (error) => client.status === "ready" && notify(`Redis at ${address}: ${describe(error)}`));
  try {
    await consumer.waitUntilReady();
    notify(`Ready: serving the queue "${queue}" at ${address} on ${count(threads, "thread")}.`);
    if (!signal.aborted) await once(signal, "abort");
    return result;
  } finally {
    const connected = client.status === "ready";
    await settlesWithin(consumer.close(!connected), connected ? LAST_JOBS_MS : 1000);
    pool.close();
    disconnect();
  }
}
