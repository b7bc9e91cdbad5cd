import { createHash } from "node:crypto";
import { labeller, tableSpan } from "../../sweep/design.js";
import { shardRange } from "../../sweep/plan.js";
import type { RunRecord } from "./record.js";

// A shard's record holds the labels of its own rows, and a checksum by which to know the rest.

/** Of all the table's labels. */
export function labelsChecksum({ table }: RunRecord): string | undefined {
  if (!table?.labels) return undefined;
  return table.labelsSha256 ?? createHash("sha256").update(JSON.stringify(table.labels)).digest("hex");
}

export function withOwnLabels(record: RunRecord): RunRecord {
  const { table, design, shard } = record;
  if (!table?.labels || table.firstLabel !== undefined || shard.count === 1) return record;
  const { start, end } = shardRange(design, shard);
  const [firstLabel, last] = tableSpan(design, start, end - start);
  const labels = table.labels.slice(firstLabel, last);
  return { ...record, table: { sha256: table.sha256, labelsSha256: labelsChecksum(record), firstLabel, labels } };
}

/** The `table` of the whole sweep, from the records of all its shards. */
export function wholeTable(records: readonly RunRecord[]): RunRecord["table"] {
  const [{ table }] = records;
  if (!table?.labels) return table;
  const labels: string[] = [];
  for (const { table: part } of records) {
    for (const [i, label] of part?.labels?.entries() ?? []) labels[(part?.firstLabel ?? 0) + i] = label;
  }
  return { sha256: table.sha256, labels };
}

export function labellerOf({ design, table }: RunRecord): ((index: number) => string) | undefined {
  return labeller(design, { first: table?.firstLabel ?? 0, values: new Float64Array(), labels: table?.labels });
}
