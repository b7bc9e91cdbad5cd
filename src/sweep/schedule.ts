import { sliceTable } from "./design.js";
import type { Block, Encoding, Executor } from "./job.js";
import type { SweepPlan } from "./plan.js";

/** Fewer rows leave the kernel's lanes empty. */
const FEWEST_KERNEL_ROWS = 32;
const MOST_ROWS_WITH_TRAJECTORIES = 64;
const RATE_MEMORY_SECONDS = 20;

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

/** The rate forgets the past, so that a slow start or a wait for workers does not distort the time left for long. */
function progressReporter({ start, end, onProgress }: SweepPlan): (block: Block, threads: number) => void {
  let last = performance.now();
  let rows = 0;
  let seconds = 0;
  return (block, threads) => {
    const now = performance.now();
    const elapsed = (now - last) / 1000;
    const memory = Math.exp(-elapsed / RATE_MEMORY_SECONDS);
    [last, rows, seconds] = [now, rows * memory + block.rows, seconds * memory + elapsed];
    const rowsPerSecond = rows / Math.max(seconds, 1e-3);
    const reached = block.start + block.rows;
    const secondsLeft = (end - reached) / rowsPerSecond;
    onProgress?.({ done: reached - start, total: end - start, rowsPerSecond, secondsLeft, threads });
  };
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
  const { signal, end, table } = plan;
  const pace = new Pace(plan, executor);
  const pending: Promise<Block>[] = [];
  const report = progressReporter(plan);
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
  // A consumer that has paused must not keep the threads running after an abort.
  const close = (): void | Promise<void> => executor.close();
  signal?.addEventListener("abort", close);
  try {
    while (next < end || pending.length > 0) {
      signal?.throwIfAborted();
      submit();
      const block = await unlessAborted(pending.shift() as Promise<Block>, signal);
      report(block, executor.threads);
      yield block;
    }
  } finally {
    signal?.removeEventListener("abort", close);
    await close();
  }
}
