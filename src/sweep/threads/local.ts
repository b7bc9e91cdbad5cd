import { SweepError } from "../../errors.js";
import { unlessAborted } from "../abort.js";
import type { Block, Executor, Job } from "../job.js";
import type { SweepPlan } from "../plan.js";
import { coreCount, threadsWithRoom } from "./cores.js";
import { ThreadPool } from "./pool.js";

/** About what a thread costs to start. Doubling them this often never spends more on starting than on waiting. */
const DOUBLING_MS = 100;
/** Even the cheapest rows repay a thread for this many. */
const ROWS_PER_FIRST_THREAD = 100_000;
const JOBS_AHEAD_PER_THREAD = 4;
/** Small enough for a job's cells and text to stay in the processor's cache. */
const JOB_CELLS = 2 ** 16;
const JOB_SIZE = { seconds: 0.2, cells: JOB_CELLS, fillsLanes: true };
/** For a calling thread that has other things to do. */
const BRIEF_JOB_SIZE = { seconds: 0.03, cells: JOB_CELLS, fillsLanes: false };

/** Lets signals, timers and painting through. Unlike a timer, a message is not slowed down in a background tab. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel !== "function") return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Runs jobs on the calling thread, one after another. */
class CallerExecutor implements Executor {
  readonly threads = 1;
  readonly mostThreads = 1;
  readonly window = 1;
  private turn: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly plan: SweepPlan,
    readonly jobSize: Executor["jobSize"],
  ) {}

  run(job: Job): Promise<Block> {
    const block = this.turn.then(nextTask).then(() => {
      if (this.closed) throw new SweepError("job-failed", "The sweep was stopped.");
      return this.plan.engine.compute(job);
    });
    this.turn = block;
    return block;
  }

  close(): void {
    this.closed = true;
  }
}

/** Runs jobs on other threads, and starts more of them for as long as jobs wait. */
class ThreadExecutor implements Executor {
  readonly jobSize = JOB_SIZE;
  private readonly spec: string;
  private readonly growth: ReturnType<typeof setInterval>;

  constructor(
    plan: SweepPlan,
    private readonly pool: ThreadPool,
    readonly mostThreads: number,
    /** For when the last thread has died, and the host refuses another. */
    private readonly fallback: Executor,
  ) {
    this.spec = JSON.stringify(plan.spec);
    this.growth = setInterval(() => pool.grow(mostThreads), DOUBLING_MS);
    // A browser's timer is a number.
    this.growth.unref?.();
  }

  get threads(): number {
    return Math.max(1, this.pool.size);
  }

  get window(): number {
    return JOBS_AHEAD_PER_THREAD * this.mostThreads;
  }

  run(job: Job): Promise<Block> {
    return this.pool.run(this.spec, job).catch((error) => {
      if (error instanceof SweepError && error.code === "no-threads") return this.fallback.run(job);
      throw error;
    });
  }

  close(): void {
    clearInterval(this.growth);
    this.pool.close();
    void this.fallback.close();
  }
}

/**
 * Nothing tells how long a row will take, and only a row on another thread can be stopped. So even the first is
 * computed there, unless the caller asks for one thread and gives no signal, or the host allows no threads.
 */
export async function createLocalExecutor(plan: SweepPlan): Promise<Executor> {
  const { threads, signal } = plan;
  const rows = plan.end - plan.start;
  if (threads === 1 && !signal)
    return new CallerExecutor(plan, typeof document === "object" ? BRIEF_JOB_SIZE : JOB_SIZE);
  const most = threadsWithRoom(threads ?? (await coreCount()));
  const first = threads ? most : Math.min(most, Math.ceil((rows + 1) / ROWS_PER_FIRST_THREAD));
  const pool = new ThreadPool(first);
  try {
    await unlessAborted(pool.start(Math.min(first, Math.max(rows, 1))), signal);
  } catch (error) {
    pool.close();
    throw error;
  }
  const caller = new CallerExecutor(plan, BRIEF_JOB_SIZE);
  return pool.size > 0 ? new ThreadExecutor(plan, pool, most, caller) : caller;
}
