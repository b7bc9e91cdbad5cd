import { createHash } from "node:crypto";
import { readFile, rename, rm } from "node:fs/promises";
import { VERSION } from "../../generated/version.js";
import { isMapping } from "../../model/options.js";
import { labeller } from "../../sweep/design.js";
import type { SweepSpec } from "../../sweep/job.js";
import { type Layout, layoutOfColumns } from "../../sweep/layout.js";
import { type Shard, type SweepPlan, summarise } from "../../sweep/plan.js";
import type { Tally } from "../../sweep/tally.js";
import type { SweepSummary } from "../../sweep/types.js";
import { RECORD_SUFFIX } from "../output-file.js";
import { badFile, sizeOf, writeWhole } from "./io.js";

const FORMAT = "ecosweep-sweep";
const FORMAT_VERSION = 1;
export const JOURNAL_SUFFIX = ".rows";

/** What is stored beside a sweep's output. It holds nothing that depends on the machine, the threads or the time. */
export interface RunRecord extends SweepSpec {
  readonly format: typeof FORMAT;
  readonly version: typeof FORMAT_VERSION;
  /** The version of the package that computed the rows. */
  readonly ecosweep: string;
  /** Further versions that computed some of them, before a resume or in other shards. */
  readonly otherVersions?: readonly string[];
  /** A table's values are columns of the output, so a checksum of them is enough here. */
  readonly table?: { readonly sha256: string; readonly labels?: readonly string[] };
  readonly shard: Shard;
  readonly columns: readonly string[];
  /** Absent until the output is whole. */
  readonly finished?: { readonly counts: Tally; readonly sha256: string };
}

export function recordOf({ spec, table, shard, engine }: SweepPlan): RunRecord {
  return {
    format: FORMAT,
    version: FORMAT_VERSION,
    ecosweep: VERSION,
    ...spec,
    table: table && { sha256: createHash("sha256").update(table.values).digest("hex"), labels: table.labels },
    shard,
    columns: engine.layout.columns,
  };
}

export function layoutOf({ columns, table }: RunRecord): Layout {
  return layoutOfColumns(columns, table?.labels !== undefined);
}

/** `record`, for an output that also holds the rows that `sources` describe. */
export function withVersionsOf(record: RunRecord, sources: readonly RunRecord[]): RunRecord {
  const versions = new Set(
    [record, ...sources].flatMap(({ ecosweep, otherVersions = [] }) => [ecosweep, ...otherVersions]),
  );
  versions.delete(record.ecosweep);
  return versions.size === 0 ? record : { ...record, otherVersions: [...versions].sort() };
}

export function summaryOf(record: RunRecord, tally: Tally): SweepSummary {
  const summary = summarise(record, layoutOf(record), tally);
  if (!record.otherVersions) return summary;
  const versions = [...record.otherVersions, record.ecosweep].join(", ");
  const mixed = `the rows come from several versions of ecosweep (${versions}), whose results may differ`;
  return { ...summary, warnings: [...summary.warnings, mixed] };
}

export function labellerOf({ design, table }: RunRecord): ((index: number) => string) | undefined {
  return labeller(design, { first: 0, values: new Float64Array(), labels: table?.labels });
}

function isRecord(value: Record<string, unknown>): boolean {
  const { model, design, settings, shard, columns, finished, ecosweep, otherVersions = [] } = value;
  if (!(isMapping(model) && isMapping(design) && isMapping(settings) && isMapping(shard))) return false;
  const { index, count } = shard as unknown as Shard;
  return (
    Array.isArray(otherVersions) &&
    [ecosweep, ...otherVersions].every((version) => typeof version === "string") &&
    isMapping(design.vary) &&
    [index, count].every(Number.isInteger) &&
    index >= 0 &&
    index < count &&
    count < 1e6 &&
    Array.isArray(columns) &&
    columns.includes("status") &&
    (finished === undefined || (isMapping(finished) && isMapping(finished.counts)))
  );
}

/** The record beside `output`, if there is one. */
export async function readRecord(output: string): Promise<RunRecord | undefined> {
  const path = output + RECORD_SUFFIX;
  let record: unknown;
  try {
    record = JSON.parse(await readFile(path, "utf8"));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw badFile(path, "bad-record", `cannot be read (${(error as Error).message})`);
  }
  if (isMapping(record) && record.format === FORMAT && record.version !== FORMAT_VERSION) {
    const message = `its format has version ${record.version}, and this ecosweep reads version ${FORMAT_VERSION}`;
    throw badFile(path, "bad-record", message, "Use the ecosweep that wrote it.");
  }
  if (isMapping(record) && record.format === FORMAT && isRecord(record)) return record as unknown as RunRecord;
  throw badFile(path, "bad-record", "this is not the record of a sweep");
}

/** Keeps the rows of an interrupted sweep from being replaced. */
export async function refuseUnfinished(
  output: string,
  hint = "Continue it with --resume, discard it with --overwrite, or choose another name.",
): Promise<void> {
  if ((await sizeOf(output)) + (await sizeOf(output + JOURNAL_SUFFIX)) === 0) return;
  const record = await readRecord(output);
  if (record && !record.finished) throw badFile(output, "unfinished", "this holds an unfinished sweep", hint);
}

/**
 * Replaces the record in one step. `prepare` runs when the new one is safely on the disk but not yet in place, so a
 * full disk stops the change before anything is lost.
 */
export async function writeRecord(output: string, record: RunRecord, prepare?: () => Promise<void>): Promise<void> {
  const draft = `${output}${RECORD_SUFFIX}.${process.pid}.tmp`;
  try {
    await writeWhole(draft, [Buffer.from(`${JSON.stringify(record, null, 2)}\n`)]);
    await prepare?.();
    await rename(draft, output + RECORD_SUFFIX);
  } finally {
    await rm(draft, { force: true });
  }
}

/** The path of the first place at which two values differ. The order of keys counts, since it orders columns. */
function firstDifference(a: unknown, b: unknown): string[] | undefined {
  if (JSON.stringify(a) === JSON.stringify(b)) return undefined;
  if (!isMapping(a) || !isMapping(b)) return [];
  const [left, right] = [new Map(Object.entries(a)), new Map(Object.entries(b))];
  for (const key of new Set([...left.keys(), ...right.keys()])) {
    const below = firstDifference(left.get(key), right.get(key));
    if (below) return [key, ...below];
  }
  return [];
}

/**
 * Where two records first disagree on what the rows are, such as `model.parameters.r`.
 * Shards and versions of the package are not compared.
 */
export function differenceBetween(a: RunRecord, b: RunRecord): string | undefined {
  const essence = ({ model, design, table, settings, columns }: RunRecord): unknown => ({
    model: { ...model, $schema: undefined, name: undefined, description: undefined },
    ...{ design, table, settings, columns },
  });
  return firstDifference(essence(a), essence(b))?.join(".");
}
