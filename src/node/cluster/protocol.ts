import { VERSION } from "../../generated/version.js";
import { checkModel } from "../../model/check.js";
import { checkChoice, checkInteger, isMapping } from "../../model/options.js";
import { checkDesign } from "../../sweep/check-design.js";
import { type Design, rowCount, type TableRows, tableSpan } from "../../sweep/design.js";
import type { Block, Encoding, Job, SweepSpec } from "../../sweep/job.js";
import { addTally, emptyTally, rowsIn } from "../../sweep/tally.js";

const PROTOCOL_VERSION = 1;
/** Bounds what one job can make a worker allocate. */
export const MOST_CELLS_IN_JOB = 2 ** 19;

/** The data of a BullMQ job. Nothing in it is code, and a worker trusts none of it. */
export interface JobData {
  readonly version: typeof PROTOCOL_VERSION;
  readonly ecosweep: string;
  /** Tells the results of one run of a sweep from those of others. */
  readonly run: string;
  readonly spec: SweepSpec;
  readonly start: number;
  readonly rows: number;
  readonly encoding: Encoding;
  readonly table?: { readonly values: readonly number[]; readonly labels?: readonly string[] };
}

/** Each version has a queue of its own, so that no worker takes a job that it would have to refuse. */
export function versionedQueue(queue: string): string {
  return `${queue}@${VERSION}`;
}

/** Workers keep this key from expiring. To ask the server for its clients would need an admin command. */
export function presenceKey(queue: string): string {
  return `bull:${versionedQueue(queue)}:present`;
}

/**
 * The hash in which a run's finished jobs wait, by first row. As return values they would also be copied into the
 * queue's stream of events, and stay there.
 */
export function resultsKey(queue: string, run: string): string {
  return `ecosweep:${queue}:${run}`;
}

export function encodeJob(run: string, spec: SweepSpec, { start, rows, encoding, table }: Job): JobData {
  const carried = table && { values: Array.from(table.values), labels: table.labels };
  return { version: PROTOCOL_VERSION, ecosweep: VERSION, run, spec, start, rows, encoding, table: carried };
}

function decodeTable(design: Design, { start, rows, table }: JobData): TableRows | undefined {
  if (!design.table) return undefined;
  const [first, end] = tableSpan(design, start, rows);
  const count = end - first;
  const holds = (list: unknown, length: number, type: string): boolean =>
    Array.isArray(list) && list.length === length && list.every((entry) => typeof entry === type);
  const labelsFit = design.table.labelled ? holds(table?.labels, count, "string") : table?.labels === undefined;
  if (!table || !holds(table.values, count * design.table.names.length, "number") || !labelsFit) {
    throw new Error("the job's table does not fit its design");
  }
  return { first, values: Float64Array.from(table.values), labels: table.labels };
}

/** Throws if the data are not a job that this version can do. The thread that computes it checks the settings. */
export function decodeJob(given: unknown): { run: string; spec: SweepSpec; job: Job } {
  if (!isMapping(given) || !isMapping(given.spec) || !isMapping(given.spec.design) || typeof given.run !== "string") {
    throw new Error("this is not a job of a sweep");
  }
  const data = given as unknown as JobData;
  if (data.version !== PROTOCOL_VERSION || data.ecosweep !== VERSION) {
    throw new Error(`the sweep comes from ecosweep ${data.ecosweep}, and the worker runs ${VERSION}`);
  }
  const { run, spec, start, rows, encoding } = data;
  const model = checkModel(spec.model);
  const design = checkDesign(model, spec.design);
  checkInteger(start ?? null, "start", 0, rowCount(design) - 1);
  checkInteger(
    rows ?? null,
    "rows",
    1,
    Math.min(rowCount(design) - start, Math.floor(MOST_CELLS_IN_JOB / model.states.length)),
  );
  checkChoice(encoding ?? null, "encoding", ["binary", "csv", "jsonl"]);
  return { run, spec, job: { start, rows, encoding, table: decodeTable(design, data) } };
}

/** One line of JSON, then the rows. */
export function encodeBlock({ tally, seconds, bytes }: Block): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify({ tally, seconds, length: bytes.length })}\n`), bytes]);
}

export function decodeBlock({ start, rows }: Job, stored: Buffer): Block {
  const headEnd = stored.indexOf("\n") + 1;
  const head = JSON.parse(stored.toString("utf8", 0, headEnd));
  const bytes = stored.subarray(headEnd);
  const tally = addTally(emptyTally(), head.tally);
  if (rowsIn(tally) !== rows || head.length !== bytes.length) {
    throw new Error(`the result for the rows from ${start} does not fit its job`);
  }
  return { start, rows, bytes, tally, seconds: head.seconds };
}
