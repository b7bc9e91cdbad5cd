import { createHash } from "node:crypto";
import { readFile, rm } from "node:fs/promises";
import { VERSION } from "../../generated/version.js";
import { isMapping } from "../../model/options.js";
import type { SweepSpec } from "../../sweep/job.js";
import { type Layout, layoutOfColumns } from "../../sweep/layout.js";
import { type Shard, type SweepPlan, summarise } from "../../sweep/plan.js";
import type { Tally } from "../../sweep/tally.js";
import type { SweepSummary } from "../../sweep/types.js";
import { draftBeside, RECORD_SUFFIX } from "../output-file.js";
import { badFile, putInPlace, sizeOf, writeWhole } from "./io.js";
import { withOwnLabels } from "./labels.js";
import { versionWarnings } from "./versions.js";

const FORMAT = "ecosweep-sweep";
const FORMAT_VERSION = 1;
export const JOURNAL_SUFFIX = ".rows";

/** Consecutive rows that one version of the package computed, from the row with the index `from`. */
export interface Stretch {
  readonly from: number;
  readonly ecosweep: string;
}

/** What is stored beside a sweep's output. It holds nothing that depends on the machine, the threads or the time. */
export interface RunRecord extends SweepSpec {
  readonly format: typeof FORMAT;
  readonly version: typeof FORMAT_VERSION;
  /** The version of the package that computed the rows. */
  readonly ecosweep: string;
  /** Further versions that computed some of them, before a resume or in other shards. */
  readonly otherVersions?: readonly string[];
  /** Where the version changes. Absent if it never does. */
  readonly versions?: readonly Stretch[];
  /** A table's values are columns of the output, so a checksum of them is enough here. */
  readonly table?: {
    readonly sha256: string;
    /** These two are present where `labels` are only a shard's own. */
    readonly labelsSha256?: string;
    readonly firstLabel?: number;
    readonly labels?: readonly string[];
  };
  readonly shard: Shard;
  readonly columns: readonly string[];
  /** Absent until the output is whole. */
  readonly finished?: { readonly counts: Tally; readonly sha256: string };
}

export function recordOf({ spec, table, shard, engine }: SweepPlan): RunRecord {
  return withOwnLabels({
    format: FORMAT,
    version: FORMAT_VERSION,
    ecosweep: VERSION,
    ...spec,
    table: table && { sha256: createHash("sha256").update(table.values).digest("hex"), labels: table.labels },
    shard,
    columns: engine.layout.columns,
  });
}

export function layoutOf({ columns, table }: RunRecord): Layout {
  return layoutOfColumns(columns, table?.labels !== undefined);
}

export function summaryOf(record: RunRecord, tally: Tally): SweepSummary {
  const summary = summarise(record, layoutOf(record), tally);
  return { ...summary, warnings: [...summary.warnings, ...versionWarnings(record)] };
}

function isRecord(value: Record<string, unknown>): boolean {
  const { model, design, settings, shard, columns, finished, ecosweep, otherVersions = [], versions = [] } = value;
  if (!(isMapping(model) && isMapping(design) && isMapping(settings) && isMapping(shard))) return false;
  const { index, count } = shard as unknown as Shard;
  return (
    Array.isArray(otherVersions) &&
    [ecosweep, ...otherVersions].every((version) => typeof version === "string") &&
    Array.isArray(versions) &&
    versions.every((stretch) => Number.isInteger(stretch?.from) && typeof stretch.ecosweep === "string") &&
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

/** Indented, but with each list of numbers on one line, which halves the size of a model's tables. */
function textOf(record: RunRecord): string {
  return `${JSON.stringify(record, null, 2).replace(/\n +(?=-?\d)/g, " ")}\n`;
}

/**
 * Replaces the record in one step. `prepare` runs when the new one is safely on the disk but not yet in place, so a
 * full disk stops the change before anything is lost.
 */
export async function writeRecord(output: string, record: RunRecord, prepare: () => Promise<void>): Promise<void> {
  const draft = draftBeside(output);
  try {
    await writeWhole(draft, [Buffer.from(textOf(record))]);
    await prepare();
    await putInPlace(draft, output + RECORD_SUFFIX);
  } finally {
    await rm(draft, { force: true });
  }
}
