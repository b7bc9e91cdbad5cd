import { rm } from "node:fs/promises";
import { SweepError } from "../../errors.js";
import { formatHeader } from "../../sweep/format.js";
import type { Encoding } from "../../sweep/job.js";
import { cellsOf, type Layout } from "../../sweep/layout.js";
import { addTally, emptyTally, rowsIn, type Tally } from "../../sweep/tally.js";
import type { SweepSummary } from "../../sweep/types.js";
import { checkWritable, RECORD_SUFFIX, targetOf } from "../output-file.js";
import { formatOf } from "./formats.js";
import { Appender, badFile, putInPlace, readRecords, writeWhole } from "./io.js";
import { labellerOf } from "./labels.js";
import type { OutputLock } from "./lock.js";
import { JOURNAL_SUFFIX, layoutOf, type RunRecord, readRecord, summaryOf, writeRecord } from "./record.js";
import type { Format, Rows } from "./rows.js";
import type { Intact } from "./scan.js";

/** Sets the size of a Parquet row group. */
const CELLS_PER_BATCH = 2 ** 19;

/** Where the rows of a sweep go. */
export interface Destination {
  readonly path: string;
  /** The file that rows are appended to: `path` itself, unless the format can only be written at the end. */
  readonly journal: string;
  readonly format: Format;
  readonly layout: Layout;
  readonly record: RunRecord;
}

export interface RowBatch {
  readonly bytes: Uint8Array;
  readonly tally?: Tally;
}

interface WriteOptions {
  readonly lock: OutputLock;
  readonly kept?: Intact;
  readonly signal?: AbortSignal;
  /** What to do if writing fails after this many rows. */
  advice(rows: number): string;
}

function journalOf(path: string, encoding: Encoding): string {
  return encoding === "binary" ? path + JOURNAL_SUFFIX : path;
}

export async function destinationOf(path: string, record: RunRecord): Promise<Destination> {
  const format = await formatOf(path);
  if (record.settings.keepTrajectories && format.encoding !== "jsonl") {
    throw badFile(path, "bad-option", "this format has no room for trajectories", "Write a .jsonl file.");
  }
  checkWritable(path);
  return { path, journal: journalOf(path, format.encoding), format, layout: layoutOf(record), record };
}

/** Removes the output if it is unfinished. */
export async function discardUnfinished({ path, journal }: Destination, lock: OutputLock): Promise<void> {
  await lock.confirm();
  const record = await readRecord(path).catch(() => undefined);
  if (!record || record.finished) return;
  for (const file of [path, journal, path + RECORD_SUFFIX]) await rm(file, { force: true });
}

async function begin(
  { path, journal, format, layout, record }: Destination,
  kept: number,
  lock: OutputLock,
): Promise<Appender> {
  let file: Appender | undefined;
  try {
    // Old rows go before the new record comes, so that they can never be taken for this sweep's.
    await writeRecord(path, record, async () => {
      await lock.confirm();
      file = await Appender.open(journal, kept);
      if (journal !== path) await rm(targetOf(path), { force: true });
    });
    if (kept === 0) await file?.write(formatHeader(layout, format.encoding));
    return file as Appender;
  } catch (error) {
    await file?.close();
    throw error;
  }
}

function rowsOf({ journal, layout, record }: Destination, summary: SweepSummary): Rows {
  const width = layout.columns.length;
  async function* cells(): AsyncGenerator<Float64Array> {
    for await (const bytes of readRecords(journal, 8 * width, Math.ceil(CELLS_PER_BATCH / width))) yield cellsOf(bytes);
  }
  return { layout, summary, labelOf: labellerOf(record), cells };
}

/**
 * Appends `batches` after the rows that are `kept`, and marks the output finished. Nothing is touched before the first
 * batch has come, and however this ends, the rows written so far can be resumed from.
 */
export async function writeRows(
  destination: Destination,
  batches: AsyncIterable<RowBatch>,
  { lock, kept, signal, advice }: WriteOptions,
): Promise<SweepSummary> {
  const { path, journal, format, record } = destination;
  const tally = addTally(emptyTally(), kept?.tally ?? {});
  let file: Appender | undefined;
  try {
    for await (const batch of batches) {
      file ??= await begin(destination, kept?.bytes ?? 0, lock);
      await lock.confirm();
      await file.write(batch.bytes);
      addTally(tally, batch.tally ?? {});
    }
    file ??= await begin(destination, kept?.bytes ?? 0, lock);
    const summary = summaryOf(record, tally);
    const assembled = format.assemble?.(rowsOf(destination, summary));
    const sha256 = await (assembled ? writeWhole(lock.draft, assembled, signal) : file.commit());
    if (assembled) await putInPlace(lock.draft, targetOf(path));
    await writeRecord(path, { ...record, finished: { counts: tally, sha256 } }, () => lock.confirm());
    await file.close();
    if (assembled) await rm(journal);
    return summary;
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    throw new SweepError("write-failed", `Could not write ${path} (${error.message}). ${advice(rowsIn(tally))}`);
  } finally {
    await file?.close();
  }
}
