import { sliceTable } from "./design.js";
import type { Block, Encoding, Executor } from "./job.js";
import type { SweepPlan } from "./plan.js";

/** Fewer rows leave the kernel's lanes empty. */
const FEWEST_KERNEL_ROWS = 32;
const MOST_ROWS_WITH_TRAJECTORIES = 64;

/** Chooses the size of each job from the time that the last ones took. No row's content depends on it. */
class Pace {
  private rows = 0;
  private seconds = 0;
  private largest = 0;

  constructor(
    private readonly plan: SweepPlan,
    private readonly executor: Executor,
  ) {}

  record({ rows, seconds }: Block): void {
    this.rows = this.rows / 2 + rows;
    this.seconds = this.seconds / 2 + seconds;
    this.largest = Math.max(this.largest, rows);
  }

  nextSize(rowsLeft: number): number {
    const { threads, jobSize } = this.executor;
    const { task, keepTrajectories } = this.plan.spec.settings;
    const size = Math.min(
      this.seconds > 0 ? (jobSize.seconds * this.rows) / this.seconds : Infinity,
      8 * this.largest,
      keepTrajectories ? MOST_ROWS_WITH_TRAJECTORIES : jobSize.cells / this.plan.engine.layout.columns.length,
      // Jobs shrink towards the end, so that the threads finish together.
      threads > 1 ? rowsLeft / (2 * threads) : Infinity,
    );
    return Math.min(rowsLeft, Math.max(task === "equilibria" ? 1 : FEWEST_KERNEL_ROWS, Math.floor(size)));
  }
}

function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/**
 * Computes a plan's rows from `from` on, and yields them in order. Only a few jobs run ahead of the consumer, which
 * bounds the memory. Closes the executor however it ends.
 */
export async function* computeBlocks(
  plan: SweepPlan,
  executor: Executor,
  encoding: Encoding,
  from: number = plan.start,
): AsyncGenerator<Block, void, undefined> {
  const { signal, onProgress, end, table } = plan;
  const pace = new Pace(plan, executor);
  const pending: Promise<Block>[] = [];
  const began = performance.now();
  let next = from;

  const submit = (): void => {
    while (next < end && pending.length < executor.window) {
      const rows = pace.nextSize(end - next);
      const slice = table && sliceTable(plan.spec.design, table, next, rows);
      const block = executor.run({ start: next, rows, encoding, table: slice });
      // A failure is raised when its turn comes, after the rows before it have been delivered.
      block.then(
        (finished) => pace.record(finished),
        () => {},
      );
      pending.push(block);
      next += rows;
    }
  };
  const report = (reached: number): void => {
    const rowsPerSecond = (reached - from) / (Math.max(performance.now() - began, 1) / 1000);
    const secondsLeft = (end - reached) / rowsPerSecond;
    const { threads } = executor;
    onProgress?.({ done: reached - plan.start, total: end - plan.start, rowsPerSecond, secondsLeft, threads });
  };
  // A consumer that has paused must not keep the threads running after an abort.
  const close = (): void | Promise<void> => executor.close();
  signal?.addEventListener("abort", close);
  try {
    while (next < end || pending.length > 0) {
      signal?.throwIfAborted();
      submit();
      const block = await unlessAborted(pending.shift() as Promise<Block>, signal);
      report(block.start + block.rows);
      yield block;
    }
  } finally {
    signal?.removeEventListener("abort", close);
    await close();
  }
}
