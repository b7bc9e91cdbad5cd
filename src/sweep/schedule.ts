import { unlessAborted } from "./abort.js";
import { sliceTable } from "./design.js";
import type { Block, Encoding, Executor } from "./job.js";
import type { SweepPlan } from "./plan.js";

/** Fewer rows leave the kernel's lanes empty. */
const FEWEST_KERNEL_ROWS = 32;
/** Past this, full lanes are not worth the wait for progress, nor the work that an interruption loses. */
const LONGEST_FULL_JOB_SECONDS = 5;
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
    const { mostThreads, jobSize } = this.executor;
    const { spec, engine } = this.plan;
    const size = Math.min(
      this.rowsIn(jobSize.seconds),
      8 * this.largest,
      spec.settings.keepTrajectories ? MOST_ROWS_WITH_TRAJECTORIES : jobSize.cells / engine.layout.columns.length,
      // Jobs shrink towards the end, so that the threads finish together.
      mostThreads > 1 ? rowsLeft / (2 * mostThreads) : Infinity,
    );
    return Math.min(rowsLeft, Math.max(1, Math.floor(size), Math.ceil(this.fewestRows())));
  }

  private rowsIn(seconds: number): number {
    return this.seconds > 0 ? (seconds * this.rows) / this.seconds : Infinity;
  }

  private fewestRows(): number {
    const { mostThreads, jobSize } = this.executor;
    const { spec, start, end } = this.plan;
    if (!jobSize.fillsLanes || !["solve", "simulate"].includes(spec.settings.task)) return 1;
    // A few slow rows are shared out, even if that leaves lanes empty.
    return Math.min(FEWEST_KERNEL_ROWS, (end - start) / mostThreads, this.rowsIn(LONGEST_FULL_JOB_SECONDS));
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
