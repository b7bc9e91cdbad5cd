import { stat } from "node:fs/promises";
import { InputError, type Problem } from "../errors.js";
import { LIMITS } from "../model/limits.js";
import { badOption, checkOptionNames, checkType } from "../model/options.js";
import { formatHeader, formatRows } from "../sweep/format.js";
import { checkThreadOptions } from "../sweep/plan.js";
import { formatOf } from "./files/formats.js";
import { badFile, checksumOf, readBytes } from "./files/io.js";
import {
  type Destination,
  destinationOf,
  discardUnfinished,
  type RowBatch,
  refuseUnfinished,
  writeRows,
} from "./files/output.js";
import { differenceBetween, labellerOf, RECORD_SUFFIX, type RunRecord, readRecord } from "./files/record.js";
import type { MergeOptions, MergeResult } from "./types.js";

interface ShardFile {
  readonly path: string;
  readonly record: RunRecord;
}

/**
 * Joins the shards of a sweep, given in any order, into the file that one run would have written.
 * Throws an `InputError` that names every shard that is missing, repeated, foreign, unfinished or damaged.
 */
export async function merge(files: readonly string[], options: MergeOptions): Promise<MergeResult> {
  checkOptionNames(options, ["output", "overwrite", "signal"]);
  if (typeof options?.output !== "string") throw badOption("output", "the name of a file", options?.output);
  checkType(options.overwrite, "overwrite", "boolean");
  const { signal } = checkThreadOptions(options);
  if (!Array.isArray(files) || !files.every((file) => typeof file === "string")) {
    throw badOption("files", "a list of file names", files);
  }
  const { output } = options;
  const shards = await checkShards(files, signal);
  await refuseInput(output, shards);
  const destination = await destinationOf(output, {
    ...shards[0].record,
    shard: { index: 0, count: 1 },
    finished: undefined,
  });
  if (!options.overwrite) await refuseUnfinished(destination);
  try {
    const advice = (): string => "The shards are untouched: put that right, then merge again.";
    const summary = await writeRows(destination, batchesOf(shards, destination, signal), { signal, advice });
    return { ...summary, output, shards: shards.length };
  } catch (error) {
    // Half a merge is no work worth keeping, and would only stand in the way of the next.
    await discardUnfinished(destination);
    throw error;
  }
}

async function refuseInput(output: string, shards: readonly ShardFile[]): Promise<void> {
  const target = await stat(output, { bigint: true }).catch(() => undefined);
  for (const { path } of target ? shards : []) {
    const { dev, ino } = await stat(path, { bigint: true });
    if (dev !== target?.dev || ino !== target.ino) continue;
    throw badFile(output, "bad-output", "the output is one of the shards", "Choose another name.");
  }
}

/** The shards in order. */
async function checkShards(files: readonly string[], signal?: AbortSignal): Promise<ShardFile[]> {
  const problems: Problem[] = [];
  const sweeps: ShardFile[][] = [];
  // A pattern such as part-* matches the records too.
  for (const path of files.filter((file) => !file.endsWith(RECORD_SUFFIX))) {
    try {
      const shard = { path, record: await recordBeside(path) };
      const sweep = sweeps.find(([first]) => mismatch(shard, first) === undefined);
      if (!sweep) sweeps.push([shard]);
      // Sharing the first record's parts keeps a large table's labels from being held once a shard.
      else
        sweep.push({
          path,
          record: { ...sweep[0].record, shard: shard.record.shard, finished: shard.record.finished },
        });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
    }
  }
  // The sweep that most of the files belong to is taken for the one that was meant.
  const [shards = [], ...others] = sweeps.sort((a, b) => b.length - a.length);
  for (const other of others.flat()) {
    const message = `foreign shard: it has a different ${mismatch(other, shards[0])} from ${shards[0].path}`;
    problems.push({ code: "foreign-shard", file: other.path, message });
  }
  shards.sort((a, b) => a.record.shard.index - b.record.shard.index);
  if (shards.length > 0) problems.push(...coverageProblems(shards));
  else if (problems.length === 0) problems.push({ code: "missing-shard", message: "no shards were given" });
  for (const shard of shards) {
    signal?.throwIfAborted();
    problems.push(...(await contentProblems(shard)));
  }
  if (problems.length > 0) throw new InputError(problems.slice(0, LIMITS.problems));
  return shards;
}

async function recordBeside(path: string): Promise<RunRecord> {
  const record = await readRecord(path);
  if (record) return record;
  if (!(await stat(path).catch(() => undefined))) throw badFile(path, "missing-shard", "there is no such file");
  const hint = "If the file was moved, move that one with it.";
  throw badFile(path, "foreign-shard", `foreign file: there is no ${path}${RECORD_SUFFIX} to say what it holds`, hint);
}

function mismatch({ record: a }: ShardFile, { record: b }: ShardFile): string | undefined {
  return differenceBetween(a, b) ?? (a.shard.count === b.shard.count ? undefined : "number of shards");
}

function coverageProblems(shards: readonly ShardFile[]): Problem[] {
  const { count } = shards[0].record.shard;
  const paths = Array.from({ length: count }, (): string[] => []);
  for (const { path, record } of shards) paths[record.shard.index].push(path);
  const problems: Problem[] = paths.flatMap((given, index) => {
    const message = `repeated shard ${index}/${count}: ${given.join(" and ")}`;
    return given.length > 1 ? [{ code: "repeated-shard", message }] : [];
  });
  const missing = [...paths.keys()].filter((index) => paths[index].length === 0);
  if (missing.length > 0) {
    const named = missing.slice(0, LIMITS.problems).map((index) => `${index}/${count}`);
    if (missing.length > named.length) named.push(`and ${missing.length - named.length} more`);
    const message = `missing shard${missing.length > 1 ? "s" : ""} ${named.join(", ")}`;
    problems.unshift({ code: "missing-shard", message, hint: `Run the same sweep with --shard ${named[0]}.` });
  }
  return problems;
}

async function contentProblems({ path, record: { shard, finished } }: ShardFile): Promise<Problem[]> {
  const name = `shard ${shard.index}/${shard.count}`;
  if (!finished) {
    return [{ code: "unfinished", file: path, message: `${name} is unfinished`, hint: "Run it again with --resume." }];
  }
  const checksum = await checksumOf(path).catch(() => undefined);
  if (checksum === finished.sha256) return [];
  const message = checksum
    ? `${name} is incomplete or has been changed since it was written`
    : `${name} cannot be read`;
  return [{ code: "damaged-shard", file: path, message, hint: "Copy it again, or run it again." }];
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
      ? readBytes(path, formatHeader(layout, encoding).length)
      : format.read(path, layout)) {
      signal?.throwIfAborted();
      yield { bytes: part instanceof Float64Array ? formatRows(layout, encoding, part, labelOf) : part };
    }
    yield { bytes: new Uint8Array(), tally: record.finished?.counts };
  }
}
