import { buffer } from "node:stream/consumers";
import { createRowSource, sliceTable } from "../../sweep/design.js";
import type { SweepPlan } from "../../sweep/plan.js";
import { computeBlocks } from "../../sweep/schedule.js";
import { createLocalExecutor } from "../../sweep/threads/local.js";
import { RECORD_SUFFIX } from "../output-file.js";
import { badFile, checksumOf, sizeOf, streamBytes } from "./io.js";
import type { Destination } from "./output.js";
import { type RunRecord, readRecord } from "./record.js";
import { differenceBetween } from "./same-sweep.js";
import { type Intact, scanRows } from "./scan.js";
import { stretchesOf } from "./versions.js";

interface Kept extends Intact {
  /** As the earlier run wrote it. */
  readonly record: RunRecord;
  readonly finished?: true;
}

function refusal(path: string, message: string): Error {
  const hint = "Run the sweep as it was started, choose another name, or start again with --overwrite for --resume.";
  return badFile(path, "cannot-resume", `cannot resume: ${message}`, hint);
}

async function storedRecord({ path, record }: Destination): Promise<RunRecord> {
  const stored = await readRecord(path);
  if (!stored) throw refusal(path, `there is no ${path}${RECORD_SUFFIX} to say what it holds`);
  const difference = differenceBetween(stored, record);
  if (difference) throw refusal(path, `it was started with a different ${difference}`);
  const { index, count } = stored.shard;
  if (index !== record.shard.index || count !== record.shard.count) {
    throw refusal(path, `it was started as a different shard, ${index}/${count}`);
  }
  return stored;
}

/**
 * The last row shows what the record cannot: another file under this name. This version's row is computed again.
 * Another version's results may rightly differ, so only its varied values are compared.
 */
async function endsAsExpected(
  { journal, format, record }: Destination,
  plan: SweepPlan,
  intact: Kept,
): Promise<boolean> {
  const start = plan.start + intact.rows - 1;
  const table = plan.table && sliceTable(plan.spec.design, plan.table, start, 1);
  if (stretchesOf(intact.record, start + 1).at(-1)?.ecosweep !== record.ecosweep) {
    return createRowSource(record.design)(start, 1, table).every((value, i) => value === intact.lastRow?.(i + 1));
  }
  const lastRow = { ...plan, start, end: start + 1, onProgress: undefined };
  let bytes: Uint8Array = new Uint8Array();
  for await (const block of computeBlocks(lastRow, await createLocalExecutor(lastRow), format.encoding))
    ({ bytes } = block);
  const stored = await buffer(streamBytes(journal, Math.max(0, intact.bytes - bytes.length), intact.bytes));
  return stored.equals(bytes);
}

/** What an earlier run of this sweep left, if anything. Changes no file. */
export async function findKept(destination: Destination, plan: SweepPlan): Promise<Kept | undefined> {
  const { path, journal, format } = destination;
  const [outputSize, journalSize] = await Promise.all([path, journal].map(sizeOf));
  if (outputSize + journalSize === 0) return undefined;
  const record = await storedRecord(destination);
  const { finished } = record;
  const rows = plan.end - plan.start;
  if (finished && outputSize > 0 && finished.sha256 === (await checksumOf(path))) {
    return { rows, bytes: outputSize, tally: finished.counts, damaged: false, record, finished: true };
  }
  if (journalSize === 0 && !finished) return undefined;
  const intact = journalSize > 0 ? await scanRows(journal, format.encoding, plan) : undefined;
  // A finished file that was merely cut short can be completed. Other changes are somebody's work.
  if (!intact || (finished && (intact.damaged || intact.rows === rows))) {
    throw refusal(path, "it was finished, and has been changed since");
  }
  const kept = { ...intact, record };
  if (kept.rows > 0 && !(await endsAsExpected(destination, plan, kept))) {
    throw refusal(path, "its rows are not those that this sweep gives");
  }
  return kept;
}
