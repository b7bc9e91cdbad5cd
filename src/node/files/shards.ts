import { stat } from "node:fs/promises";
import { InputError, type Problem } from "../../errors.js";
import { LIMITS } from "../../model/limits.js";
import { RECORD_SUFFIX } from "../output-file.js";
import { badFile, checksumOf } from "./io.js";
import { withOwnLabels } from "./labels.js";
import { type RunRecord, readRecord } from "./record.js";
import { differenceBetween } from "./same-sweep.js";

export interface ShardFile {
  readonly path: string;
  readonly record: RunRecord;
}

/** The shards in order. */
export async function checkShards(files: readonly string[], signal?: AbortSignal): Promise<ShardFile[]> {
  const problems: Problem[] = [];
  const sweeps: ShardFile[][] = [];
  // A pattern such as part-* matches the records too.
  for (const path of files.filter((file) => !file.endsWith(RECORD_SUFFIX))) {
    try {
      const shard = { path, record: withOwnLabels(await recordBeside(path)) };
      const sweep = sweeps.find(([first]) => mismatch(shard, first) === undefined);
      if (sweep) sweep.push({ path, record: sharing(shard.record, sweep[0].record) });
      else sweeps.push([shard]);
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

/** Sharing the parts that two records agree on keeps a model's tables from being held once a shard. */
function sharing(record: RunRecord, { model, design }: RunRecord): RunRecord {
  return { ...record, model, design };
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
