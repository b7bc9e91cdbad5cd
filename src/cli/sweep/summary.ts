import { once } from "node:events";
import { count, formatCount } from "../../output/count.js";
import { jsonNumber, toJson } from "../../output/json.js";
import { succeeded } from "../../output/status.js";
import type { StatusCounts, SweepResult, SweepSummary } from "../../sweep/types.js";
import { abridgedColumns, abridgedRows } from "../abridge.js";
import { type Cell, formatTable, formatWarnings, paragraphs } from "../format.js";

const ROWS_SHOWN = 12;
const DIAGNOSTICS = ["iterations", "errorEstimate", "residual", "negative"];
const CELLS_PER_WRITE = 4096;

export function formatCounts(rows: number, counts: StatusCounts): string {
  const statuses = Object.entries(counts).map(([status, amount]) => `${formatCount(amount)} ${status}`);
  return count(rows, "row") + (rows > 0 ? `: ${statuses.join(", ")}` : "");
}

/** A sweep that maps where a model fails has done its job. One in which every row fails has not. */
export function anySucceeded({ rows, counts }: SweepSummary): boolean {
  return rows === 0 || Boolean(counts.ok || counts.converged);
}

export function sweepSummary(name: string, summary: SweepSummary, ...details: readonly string[]): string {
  const over = summary.varied.map((varied) => varied.name).join(", ");
  const heading = `${name}: ${summary.task} over ${over}\n${formatCounts(summary.rows, summary.counts)}`;
  return paragraphs(heading, ...details, formatWarnings(summary.warnings));
}

/** The first and last rows and, if some are left out, the range of each result. */
export function formatRows({ rows, columns }: SweepResult): string {
  const names = Object.keys(columns).filter((name, i, all) => {
    const idle = name === "objective" && columns.objective.every(Number.isNaN);
    return !idle && !(DIAGNOSTICS.includes(name) && i > all.indexOf("status"));
  });
  const shown = abridgedColumns(names);
  const headings = shown.map((name) => name ?? "...");
  const row = (index: number): Cell[] => shown.map((name) => (name ? columns[name][index] : "..."));
  const span = (from: number, length: number): Cell[][] => Array.from({ length }, (_, i) => row(from + i));
  if (rows <= ROWS_SHOWN) return formatTable([headings, ...span(0, rows)]);

  const half = ROWS_SHOWN / 2;
  const results = names.slice(names.indexOf("status") + 1).filter((name) => columns[name] instanceof Float64Array);
  const ranges = results.map((name): Cell[] => {
    const values = columns[name].filter((value, i) => succeeded(columns.status[i]) && !Number.isNaN(value));
    return [name, ...[Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]))];
  });
  return paragraphs(
    formatTable([headings, ...span(0, half), ["..."], ...span(rows - half, half)]),
    formatTable([["", "least", "greatest"], ...abridgedRows(ranges)]),
    "Add -o FILE.csv to keep every row.",
  );
}

function* jsonPieces({ columns, trajectories, ...summary }: SweepResult): Generator<string> {
  yield `${toJson(summary).slice(0, -1)},"columns":{`;
  for (const [i, [name, column]] of Object.entries<Float64Array | string[]>(columns).entries()) {
    yield `${i > 0 ? "," : ""}${toJson(name)}:[`;
    for (let from = 0; from < column.length; from += CELLS_PER_WRITE) {
      const cells = column.slice(from, from + CELLS_PER_WRITE);
      yield (from > 0 ? "," : "") +
        (Array.isArray(cells) ? toJson(cells).slice(1, -1) : Array.from(cells, jsonNumber).join(","));
    }
    yield "]";
  }
  yield trajectories ? '},"trajectories":[' : "";
  for (const [i, trajectory] of trajectories?.entries() ?? []) yield (i > 0 ? "," : "") + toJson(trajectory);
  yield trajectories ? "]}\n" : "}}\n";
}

/** In pieces, since a large result would not fit in one string. */
export async function printSweepJson(result: SweepResult): Promise<void> {
  const { stdout } = process;
  try {
    for (const piece of jsonPieces(result)) if (!stdout.write(piece)) await once(stdout, "drain");
  } catch (error) {
    // The program's own listener deals with a reader that has left.
    if (!(error instanceof Error && "syscall" in error)) throw error;
  }
}
