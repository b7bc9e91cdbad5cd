import { stat } from "node:fs/promises";
import { badOption, checkOptionNames, checkType } from "../model/options.js";
import { formatHeader, formatRows } from "../sweep/format.js";
import { checkThreadOptions } from "../sweep/plan.js";
import { formatOf } from "./files/formats.js";
import { badFile, streamBytes } from "./files/io.js";
import { labellerOf, wholeTable } from "./files/labels.js";
import { OutputLock } from "./files/lock.js";
import { type Destination, destinationOf, discardUnfinished, type RowBatch, writeRows } from "./files/output.js";
import { refuseUnfinished } from "./files/record.js";
import { checkShards, type ShardFile } from "./files/shards.js";
import { stretchesOf, withStretches } from "./files/versions.js";
import { notifierOf } from "./notice.js";
import type { MergeOptions, MergeResult } from "./types.js";

/**
 * Joins the shards of a sweep, given in any order, into the file that one run would have written.
 * Throws an `InputError` that names every shard that is missing, repeated, foreign, unfinished or damaged.
 */
export async function merge(files: readonly string[], options: MergeOptions): Promise<MergeResult> {
  checkOptionNames(options, ["output", "overwrite", "signal", "onNotice"]);
  if (typeof options?.output !== "string") throw badOption("output", "the name of a file", options?.output);
  checkType(options.overwrite, "overwrite", "boolean");
  const { signal } = checkThreadOptions(options);
  const notify = notifierOf(options);
  if (!Array.isArray(files) || !files.every((file) => typeof file === "string")) {
    throw badOption("files", "a list of file names", files);
  }
  const { output } = options;
  const shards = await checkShards(files, signal);
  await refuseInput(output, shards);
  const records = shards.map(({ record }) => record);
  const whole = { ...records[0], table: wholeTable(records), shard: { index: 0, count: 1 }, finished: undefined };
  const stretches = records.flatMap((record) => stretchesOf(record));
  const destination = await destinationOf(output, withStretches(whole, stretches));
  return OutputLock.during(output, { signal, notify }, async (lock) => {
    if (!options.overwrite) await refuseUnfinished(output);
    try {
      const advice = (): string => "The shards are untouched: put that right, then merge again.";
      const summary = await writeRows(destination, batchesOf(shards, destination, signal), { lock, signal, advice });
      return { ...summary, output, shards: shards.length };
    } catch (error) {
      // Half a merge is no work worth keeping, and would only stand in the way of the next.
      await discardUnfinished(destination, lock);
      throw error;
    }
  });
}

async function refuseInput(output: string, shards: readonly ShardFile[]): Promise<void> {
  const target = await stat(output, { bigint: true }).catch(() => undefined);
  for (const { path } of target ? shards : []) {
    const { dev, ino } = await stat(path, { bigint: true });
    if (dev !== target?.dev || ino !== target.ino) continue;
    throw badFile(output, "bad-file", "the output is one of the shards", "Choose another name.");
  }
}

async function* batchesOf(
  shards: readonly ShardFile[],
  { format: { encoding }, layout, record }: Destination,
  signal?: AbortSignal,
): AsyncGenerator<RowBatch> {
  const labelOf = labellerOf(record);
  for (const { path, record } of shards) {
    const format = await formatOf(path);
    const copied = encoding !== "binary" && format.encoding === encoding;
    for await (const part of copied
      ? streamBytes(path, formatHeader(layout, encoding).length)
      : format.read(path, layout)) {
      signal?.throwIfAborted();
      yield { bytes: part instanceof Float64Array ? formatRows(layout, encoding, part, labelOf) : part };
    }
    yield { bytes: new Uint8Array(), tally: record.finished?.counts };
  }
}
