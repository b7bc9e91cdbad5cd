import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { ROW_STATUSES } from "../../batch/batch.js";
import { jsonNumber } from "../../output/json.js";
import { labeller } from "../../sweep/design.js";
import { formatHeader } from "../../sweep/format.js";
import type { Encoding } from "../../sweep/job.js";
import { columnNames, emptyColumns, fillColumns } from "../../sweep/layout.js";
import type { SweepPlan } from "../../sweep/plan.js";
import type { SweepColumns } from "../../sweep/types.js";
import { badFile, readLines } from "./io.js";
import { type Format, gatherCells, type Rows } from "./rows.js";

function lineFormat(encoding: Encoding, fieldsOf: (line: string) => unknown[]): Format {
  return {
    encoding,
    async *read(path, layout) {
      for await (const lines of readLines(path, formatHeader(layout, encoding).length)) {
        const fields = lines.map(fieldsOf);
        yield gatherCells(layout, lines.length, (row, column) => fields[row][column]);
      }
    },
  };
}

/** The result of `sweep`, with one pass over the rows for each column. */
async function* assembleJson({ layout, summary, labelOf, cells }: Rows): AsyncGenerator<Uint8Array> {
  const width = layout.columns.length;
  yield Buffer.from(`${JSON.stringify(summary).slice(0, -1)},"columns":{`);
  for (const [column, name] of columnNames(layout).entries()) {
    yield Buffer.from(`${column > 0 ? "]," : ""}${JSON.stringify(name)}:[`);
    let separator = "";
    for await (const batch of cells()) {
      const texts = Array.from({ length: batch.length / width }, (_, row) => {
        if (column === width) return JSON.stringify(labelOf?.(batch[row * width]));
        const cell = batch[row * width + column];
        return column === layout.status ? `"${ROW_STATUSES[cell]}"` : jsonNumber(cell);
      });
      yield Buffer.from(separator + texts.join(","));
      separator = ",";
    }
  }
  yield Buffer.from("]}}\n");
}

const JSON_COLUMNS: Format = {
  encoding: "binary",
  assemble: assembleJson,
  async *read(path, layout) {
    const { rows, columns } = JSON.parse(await readFile(path, "utf8"));
    yield gatherCells(layout, rows, (row, column) => columns[layout.columns[column]][row]);
  },
};

export async function formatOf(path: string): Promise<Format> {
  switch (extname(path).toLowerCase()) {
    case ".csv":
      // Only a label can hold a comma, and it comes last.
      return lineFormat("csv", (line) => line.split(",").map((field) => field || null));
    case ".jsonl":
    case ".ndjson":
      return lineFormat("jsonl", (line) => Object.values(JSON.parse(Buffer.from(line, "latin1").toString())));
    case ".json":
      return JSON_COLUMNS;
    case ".parquet":
      return (await import("./parquet.js")).PARQUET;
    default:
      throw badFile(path, "bad-option", "unknown format", "End the name with .csv, .jsonl, .json or .parquet.");
  }
}

/** Reads back the finished output of `plan`. */
export async function readColumns(
  path: string,
  { engine: { layout }, spec, table, start, end }: SweepPlan,
): Promise<SweepColumns> {
  const columns = emptyColumns(layout, end - start);
  let rows = 0;
  for await (const cells of (await formatOf(path)).read(path, layout)) {
    fillColumns(layout, columns, rows, cells, labeller(spec.design, table));
    rows += cells.length / layout.columns.length;
  }
  return columns;
}
