import { SweepError } from "../../errors.js";
import type { Block, Executor, Job } from "../job.js";
import type { SweepPlan } from "../plan.js";
import { ThreadPool } from "./pool.js";
import { coreCount } from "./spawn.js";

/** Starting threads costs about a tenth of a second, and each one some memory. Less work does not repay them. */
const SECONDS_FOR_THREADS = 0.3;
const SECONDS_PER_THREAD = 0.5;
/** The first rows run on code that is not yet optimised, and overstate the cost of the rest. */
const SECONDS_TO_JUDGE = 0.04;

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

/**
 * Runs jobs on this machine. Told nothing, it starts on the calling thread and moves to a pool once the rows so far
 * show that the rest will repay it. It moves back if no thread can be started.
 */
class LocalExecutor implements Executor {
  private readonly pool = new ThreadPool(0);
  private readonly spec: string;
  private turn: Promise<unknown> = Promise.resolve();
  private closed = false;
  private seconds = 0;

  constructor(
    private readonly plan: SweepPlan,
    /** How many cores to grow to, when the user has named no number of threads. */
    private readonly cores: number,
  ) {
    this.spec = JSON.stringify(plan.spec);
    if (plan.threads !== undefined && plan.threads > 1) this.pool.wanted = plan.threads;
  }

  get threads(): number {
    return Math.max(1, this.pool.size);
  }

  get window(): number {
    return Math.max(1, 4 * this.pool.size);
  }

  get jobSize(): Executor["jobSize"] {
    const brief = this.pool.size === 0 && (typeof document === "object" || (this.cores > 1 && !this.pool.wanted));
    return { seconds: brief ? 0.03 : 0.2, cells: 2 ** 16 };
  }

  async run(job: Job): Promise<Block> {
    const block = await (this.pool.size > 0 ? this.runInPool(job) : this.runHere(job));
    this.grow(block);
    return block;
  }

  close(): void {
    this.closed = true;
    this.pool.close();
  }

  private runInPool(job: Job): Promise<Block> {
    return this.pool.run(this.spec, job).catch((error) => {
      if (error instanceof SweepError && error.code === "no-threads") return this.runHere(job);
      throw error;
    });
  }

  private runHere(job: Job): Promise<Block> {
    const block = this.turn.then(nextTask).then(() => {
      if (this.closed) throw new SweepError("job-failed", "The sweep was stopped.");
      return this.plan.engine.compute(job);
    });
    this.turn = block;
    return block;
  }

  private grow({ start, rows, seconds }: Block): void {
    this.seconds += seconds;
    const secondsLeft = ((this.plan.end - start - rows) * seconds) / rows;
    if (this.cores === 1 || this.seconds < SECONDS_TO_JUDGE || secondsLeft < SECONDS_FOR_THREADS) return;
    const repaid = Math.min(this.cores, Math.ceil(secondsLeft / SECONDS_PER_THREAD));
    this.pool.wanted = Math.max(this.pool.wanted, 2, repaid);
  }
}

export async function createLocalExecutor(plan: SweepPlan): Promise<Executor> {
  return new LocalExecutor(plan, plan.threads === undefined ? await coreCount() : 1);
}
