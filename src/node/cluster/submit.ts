import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { SweepError } from "../../errors.js";
import { VERSION } from "../../generated/version.js";
import type { Block, Executor, Job } from "../../sweep/job.js";
import type { SweepPlan } from "../../sweep/plan.js";
import type { NodeSweepOptions } from "../types.js";
import { type Connection, connect, settlesWithin } from "./connection.js";
import {
  decodeBlock,
  encodeJob,
  type JobData,
  MOST_CELLS_IN_JOB,
  presenceKey,
  resultsKey,
  versionedQueue,
} from "./protocol.js";

const POLL_MS = 40;
const SURVEY_MS = 1000;
const SHORTEST_SILENCE_MS = 2000;
/** Behind one late job, all the others wait in this process. */
const MOST_CELLS_UNDER_WAY = 2 ** 23;
const IDLE_NOTICE_MS = 30_000;
/** Jobs that are not taken back in time are computed for nobody, which does no harm. */
const WITHDRAWAL_MS = 500;
const ATTEMPTS = 3;
/** How long the failures of a run that was killed stay in Redis. */
const FAILURE_SECONDS = 3600;

interface Pending {
  readonly job: Job;
  readonly resolve: (block: Block) => void;
  readonly reject: (error: Error) => void;
  queued: boolean;
}

/**
 * Hands jobs to BullMQ and polls for their results. Polling, unlike events, misses nothing while the connection is
 * down, and notices jobs that a restarted server has forgotten.
 */
class ClusterExecutor implements Executor {
  threads = 1;
  private readonly id = randomUUID();
  private readonly pending = new Map<number, Pending>();
  private readonly queue: Queue<JobData>;
  private readonly results: string;
  private readonly stopped = new AbortController();
  private workersSeen = Date.now();
  private lastNews = Date.now();
  private waitingForWorkers = false;
  private failure?: Error;
  private closing?: Promise<void>;

  constructor(
    private readonly plan: SweepPlan,
    private readonly connection: Connection,
    private readonly waitSeconds: number,
  ) {
    const { bullmq, client, queue } = connection;
    this.results = resultsKey(queue, this.id);
    this.queue = new bullmq.Queue(versionedQueue(queue), { connection: client, skipVersionCheck: true });
    // The connection reports its own troubles, and a command that fails is met where it is awaited.
    this.queue.on("error", () => {});
    this.watch().catch((error) => this.fail(error));
  }

  get mostThreads(): number {
    return this.threads;
  }

  get window(): number {
    return 2 * this.threads + 2;
  }

  get jobSize(): Executor["jobSize"] {
    return { seconds: 2, cells: Math.min(MOST_CELLS_IN_JOB, MOST_CELLS_UNDER_WAY / this.window), fillsLanes: true };
  }

  run(job: Job): Promise<Block> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => this.pending.set(job.start, { job, resolve, reject, queued: false }));
  }

  close(): Promise<void> {
    this.closing ??= this.withdraw();
    return this.closing;
  }

  private async withdraw(): Promise<void> {
    this.stopped.abort();
    const { client, disconnect } = this.connection;
    const removals = [...this.pending.values()].map(({ job }) => this.queue.remove(this.idOf(job)));
    const cleaning = Promise.allSettled([...removals, client.del(this.results)]).then(() => this.queue.close());
    await settlesWithin(cleaning, client.status === "ready" ? WITHDRAWAL_MS : 0);
    disconnect();
  }

  private idOf(job: Job): string {
    return `${this.id}-${job.start}`;
  }

  private fail(error: unknown): void {
    const { address, describe } = this.connection;
    this.failure =
      error instanceof SweepError ? error : new SweepError("job-failed", `Redis at ${address}: ${describe(error)}`);
    for (const { reject } of this.pending.values()) reject(this.failure);
  }

  private async watch(): Promise<void> {
    let surveyed = 0;
    while (!this.closing) {
      const due = Date.now() - surveyed >= SURVEY_MS;
      if (due) surveyed = Date.now();
      const round = this.round(due);
      if (!(await settlesWithin(round, Math.max(this.waitSeconds * 1000, SHORTEST_SILENCE_MS), this.stopped.signal))) {
        const message = `Redis at ${this.connection.address} has not answered for ${this.waitSeconds} s.`;
        throw new SweepError("redis-unreachable", message);
      }
      await round;
      await sleep(POLL_MS);
    }
  }

  private async round(survey: boolean): Promise<void> {
    await this.enqueue();
    await this.fetchResults();
    this.threads = Math.max(this.threads, await this.queue.getActiveCount());
    if (!survey) return;
    await this.checkWorkers();
    await this.checkJobs();
  }

  private async enqueue(): Promise<void> {
    const fresh = [...this.pending.values()].filter(({ queued }) => !queued);
    if (fresh.length === 0 || this.closing) return;
    const opts = { attempts: ATTEMPTS, removeOnComplete: true, removeOnFail: { age: FAILURE_SECONDS } };
    const jobs = fresh.map(({ job }) => {
      return { name: "rows", data: encodeJob(this.id, this.plan.spec, job), opts: { ...opts, jobId: this.idOf(job) } };
    });
    await this.queue.addBulk(jobs);
    for (const entry of fresh) entry.queued = true;
  }

  private async fetchResults(): Promise<void> {
    const { client } = this.connection;
    for (const field of await client.hkeys(this.results)) {
      // A job that was done twice is no longer pending the second time.
      const entry = this.pending.get(Number(field));
      const stored = entry && (await client.hgetBuffer(this.results, field));
      if (stored) {
        entry.resolve(decodeBlock(entry.job, stored));
        this.pending.delete(entry.job.start);
        this.lastNews = Date.now();
        this.workersSeen = this.lastNews;
      }
      await client.hdel(this.results, field);
    }
  }

  private async checkWorkers(): Promise<void> {
    const { address, client, queue, notify } = this.connection;
    const present = (await client.exists(presenceKey(queue))) > 0;
    if (present) this.workersSeen = Date.now();
    const absence = `No workers are serving the queue "${queue}" at ${address} with ecosweep ${VERSION}`;
    if (Date.now() - this.workersSeen > this.waitSeconds * 1000) {
      throw new SweepError("no-workers", `${absence}, and none came in ${this.waitSeconds} s.`);
    }
    if (!present && !this.waitingForWorkers) {
      notify(`${absence}. Start one with: ecosweep worker --redis URL. Waiting up to ${this.waitSeconds} s.`);
    }
    this.waitingForWorkers = !present;
    if (!present) this.lastNews = Date.now();
    if (Date.now() - this.lastNews < IDLE_NOTICE_MS) return;
    notify(`No rows have come for ${IDLE_NOTICE_MS / 1000} s. The workers are connected, but slow, busy or stuck.`);
    this.lastNews = Date.now();
  }

  /** Only the oldest job holds up the output, and each of the others becomes the oldest in its turn. */
  private async checkJobs(): Promise<void> {
    const [entry] = this.pending.values();
    if (!entry?.queued) return;
    const { start, rows } = entry.job;
    const state = await this.queue.getJobState(this.idOf(entry.job));
    if (state === "failed") {
      const reason = (await this.queue.getJob(this.idOf(entry.job)))?.failedReason;
      throw new SweepError(
        "job-failed",
        `The workers could not compute rows ${start} to ${start + rows - 1}: ${reason}`,
      );
    }
    if (state !== "unknown" || (await this.connection.client.hexists(this.results, String(start)))) return;
    // The server has lost it. BullMQ ignores the id of any job that is still there.
    for (const other of this.pending.values()) other.queued = false;
  }
}

export async function createClusterExecutor(
  plan: SweepPlan,
  redis: string,
  options: NodeSweepOptions,
): Promise<Executor> {
  // What every worker would refuse is bad input, and is refused here.
  plan.engine.compile();
  return new ClusterExecutor(plan, await connect(redis, options), options.wait ?? 60);
}
