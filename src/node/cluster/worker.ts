import { once } from "node:events";
import type { Job } from "bullmq";
import { VERSION } from "../../generated/version.js";
import { badOption, checkOptionNames } from "../../model/options.js";
import { count } from "../../output/count.js";
import { unlessAborted } from "../../sweep/abort.js";
import { checkThreadOptions } from "../../sweep/plan.js";
import { coreCount, threadsWithRoom } from "../../sweep/threads/cores.js";
import { ThreadPool } from "../../sweep/threads/pool.js";
import type { WorkerOptions, WorkerResult } from "../types.js";
import { connect, settlesWithin } from "./connection.js";
import { decodeJob, encodeBlock, presenceKey, resultsKey, versionedQueue } from "./protocol.js";

/**
 * A dead worker's job goes to another once its lock has run out. The event loop is free to renew locks, and a job
 * that is done twice does no harm, so these can be far below BullMQ's half minute.
 */
const RECOVERY = { lockDuration: 5000, stalledInterval: 2000, maxStalledCount: 5 };
/** How long the results of a run that was killed stay in Redis. */
const RESULT_SECONDS = 3600;
const PRESENCE_MS = 1000;
/** Jobs that are not handed back in time go to another worker when their locks run out. */
const HAND_BACK_MS = 500;

/** Computes jobs for the sweeps on a Redis server, until `signal` aborts. */
export async function worker(options: WorkerOptions): Promise<WorkerResult> {
  checkOptionNames(options, ["redis", "queue", "threads", "signal", "onNotice"]);
  if (typeof options?.redis !== "string") throw badOption("redis", "a URL", options?.redis);
  const { threads: asked = await coreCount(), signal = new AbortController().signal } = checkThreadOptions(options);
  const threads = threadsWithRoom(asked);
  const { bullmq, client, queue, address, describe, notify, disconnect } = await connect(options.redis, options);
  const pool = new ThreadPool(threads);
  const result: WorkerResult = { jobs: 0, rows: 0 };

  async function serve(queued: Job, token?: string): Promise<void> {
    const { run, spec, job } = decodeJob(queued.data);
    const block = await unlessAborted(pool.run(JSON.stringify(spec), job), signal).catch(async (error) => {
      if (!signal.aborted) throw error;
      await queued.moveToWait(token);
      throw new bullmq.WaitingError();
    });
    const key = resultsKey(queue, run);
    await Promise.all([client.hset(key, job.start, encodeBlock(block)), client.expire(key, RESULT_SECONDS)]);
    result.jobs++;
    result.rows += job.rows;
  }

  const announce = (): void => {
    if (client.status === "ready") client.set(presenceKey(queue), 1, "PX", 3 * PRESENCE_MS).catch(() => {});
  };
  const presence = setInterval(announce, PRESENCE_MS);
  announce();
  const settings = { connection: client, concurrency: threads, skipVersionCheck: true, ...RECOVERY };
  const consumer = new bullmq.Worker(versionedQueue(queue), serve, settings);
  consumer.on("failed", (job, error) => notify(`Job ${job?.id} failed: ${describe(error)}`));
  consumer.on("error", (error) => client.status === "ready" && notify(`Redis at ${address}: ${describe(error)}`));
  try {
    await consumer.waitUntilReady();
    notify(
      `Ready: serving the queue "${queue}" at ${address} on ${count(threads, "thread")}, with ecosweep ${VERSION}.`,
    );
    if (!signal.aborted) await once(signal, "abort");
    return result;
  } finally {
    clearInterval(presence);
    pool.close();
    await settlesWithin(consumer.close(client.status !== "ready"), HAND_BACK_MS);
    disconnect();
  }
}
