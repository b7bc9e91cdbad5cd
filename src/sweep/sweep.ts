import type { Model } from "../model/types.js";
import { formatCount } from "../output/count.js";
import type { Trajectory } from "../run/types.js";
import { labeller } from "./design.js";
import type { Block, Executor } from "./job.js";
import { cellsOf, emptyColumns, fillColumns } from "./layout.js";
import { SWEEP_LIMITS, tooLarge } from "./limits.js";
import { planSweep, type SweepPlan, summarise } from "./plan.js";
import { computeBlocks } from "./schedule.js";
import { addTally, countsOf, emptyTally } from "./tally.js";
import { createLocalExecutor } from "./threads/local.js";
import type { SweepChunk, SweepColumns, SweepOptions, SweepResult } from "./types.js";

/** Runs a model for every row of a design, on all cores, and gives the results as columns. */
export async function sweep<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options: SweepOptions<NoInfer<S>, NoInfer<P>, NoInfer<C>>,
): Promise<SweepResult<S, C>> {
  return collect(planSweep(model, options));
}

/**
 * The rows of `sweep` in order, a chunk at a time, so that memory stays flat. Computing waits for a slow consumer,
 * and stops when the loop is left. Where one chunk ends and the next begins depends on timing; the rows do not.
 */
export async function* sweepChunks<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options: SweepOptions<NoInfer<S>, NoInfer<P>, NoInfer<C>>,
): AsyncGenerator<SweepChunk<S, C>, void, undefined> {
  const plan = planSweep(model, options);
  for await (const block of computeBlocks(plan, await createLocalExecutor(plan), "binary")) {
    const { rows, tally, trajectories } = block;
    const columns = emptyColumns(plan.engine.layout, rows);
    copyBlock(plan, block, columns, 0);
    yield { rows, counts: countsOf(tally), columns, ...(trajectories && { trajectories }) };
  }
}

function copyBlock({ engine, spec, table }: SweepPlan, block: Block, columns: SweepColumns, offset: number): void {
  fillColumns(engine.layout, columns, offset, cellsOf(block.bytes), labeller(spec.design, table));
}

export function checkFitsMemory({ spec, engine, start, end }: SweepPlan): void {
  const rows = end - start;
  const width = engine.layout.columns.length;
  const hint = "Write the rows to a file, or take them a chunk at a time from sweepChunks.";
  if (rows * width > SWEEP_LIMITS.cellsInMemory) {
    const size = `${formatCount(rows)} rows of ${width} columns make ${formatCount(rows * width)} numbers in memory`;
    throw tooLarge(size, SWEEP_LIMITS.cellsInMemory, hint);
  }
  if (spec.settings.keepTrajectories && rows > SWEEP_LIMITS.trajectoriesInMemory) {
    throw tooLarge(`${formatCount(rows)} trajectories would be in memory`, SWEEP_LIMITS.trajectoriesInMemory, hint);
  }
}

export async function collect(
  plan: SweepPlan,
  createExecutor: (plan: SweepPlan) => Promise<Executor> = createLocalExecutor,
): Promise<SweepResult> {
  checkFitsMemory(plan);
  const { spec, engine, start, end } = plan;
  const columns = emptyColumns(engine.layout, end - start);
  const trajectories: Trajectory[] = [];
  const tally = emptyTally();
  for await (const block of computeBlocks(plan, await createExecutor(plan), "binary")) {
    copyBlock(plan, block, columns, block.start - start);
    addTally(tally, block.tally);
    trajectories.push(...(block.trajectories ?? []));
  }
  const summary = summarise(spec, engine.layout, tally);
  return { ...summary, columns, ...(spec.settings.keepTrajectories && { trajectories }) };
}
