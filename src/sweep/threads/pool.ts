import { SweepError } from "../../errors.js";
import type { Block, Job } from "../job.js";
import { Thread, ThreadDeath } from "./thread.js";

const MOST_ATTEMPTS = 3;
/** Between jobs shorter than this, a thread's wait for the next one counts, so it is given that one in advance. */
const SHORT_JOB_SECONDS = 0.1;

interface Order {
  readonly spec: string;
  readonly job: Job;
  readonly resolve: (block: Block) => void;
  readonly reject: (error: unknown) => void;
  attempts: number;
}

/** Runs jobs on up to `size` threads, started as needed. */
export class ThreadPool {
  private readonly threads = new Set<Thread>();
  private readonly waiting: Order[] = [];
  private starting = 0;
  /** Lowered when the host refuses a further thread. */
  private allowed = Infinity;
  private refusal: unknown = new SweepError("job-failed", "The sweep was stopped.");
  private jobsAreShort = false;

  constructor(private wanted: number) {}

  get size(): number {
    return Math.min(this.wanted, this.allowed);
  }

  /** Starts `count` threads ahead of their jobs. Resolves when one is ready, or all have been refused. */
  async start(count: number): Promise<void> {
    const recruits = Array.from({ length: count }, () => this.recruit());
    await Promise.race(recruits);
    if (this.threads.size === 0) await Promise.all(recruits);
  }

  /** Doubles the threads, up to `most`, if jobs are waiting for one. */
  grow(most: number): void {
    if (this.waiting.length === 0) return;
    this.wanted = Math.min(most, 2 * this.wanted);
    this.dispatch();
  }

  /** Rejects with the code `no-threads` if not one thread can be started. */
  run(spec: string, job: Job): Promise<Block> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ spec, job, resolve, reject, attempts: 0 });
      this.dispatch();
    });
  }

  close(): void {
    this.allowed = 0;
    this.waiting.length = 0;
    for (const thread of this.threads) thread.release();
    this.threads.clear();
  }

  private dispatch(): void {
    const { threads, waiting } = this;
    for (const thread of threads) {
      if (!thread.isAlive) threads.delete(thread);
      else if (thread.load === 0) void this.assign(thread, waiting.shift());
    }
    while (this.starting < waiting.length && threads.size + this.starting < this.size) void this.recruit();
    for (const thread of this.jobsAreShort ? threads : []) {
      if (thread.load === 1 && waiting.length > this.starting) void this.assign(thread, waiting.shift());
    }
    if (this.size === 0) for (const order of waiting.splice(0)) order.reject(this.refusal);
  }

  private async assign(thread: Thread, order: Order | undefined): Promise<void> {
    if (!order) return;
    const { spec, job } = order;
    const request = { spec: spec === thread.spec ? undefined : spec, job };
    thread.spec = spec;
    try {
      const block = await thread.ask<Block>(request);
      this.jobsAreShort = block.seconds < SHORT_JOB_SECONDS;
      order.resolve(block);
    } catch (error) {
      if (error instanceof ThreadDeath) this.retry(order, error, this.threads.delete(thread));
      else order.reject(error);
    }
    this.dispatch();
  }

  /** Only the job that was running is blamed for a death. */
  private retry(order: Order, { reason }: ThreadDeath, wasRunning: boolean): void {
    if (!wasRunning || ++order.attempts < MOST_ATTEMPTS) return void this.waiting.unshift(order);
    const { start, rows } = order.job;
    const message = `${MOST_ATTEMPTS} threads in turn died on rows ${start} to ${start + rows - 1} (${reason}).`;
    order.reject(new SweepError("job-failed", message));
  }

  private async recruit(): Promise<void> {
    this.starting++;
    try {
      const thread = await Thread.obtain();
      if (this.allowed === 0) thread.release();
      else this.threads.add(thread);
    } catch (error) {
      this.allowed = Math.min(this.allowed, this.threads.size + this.starting - 1);
      this.refusal = error;
    }
    this.starting--;
    this.dispatch();
  }
}
