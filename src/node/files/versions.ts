import { formatCount } from "../../output/count.js";
import { shardRange } from "../../sweep/plan.js";
import type { RunRecord, Stretch } from "./record.js";

// A later solver may give other numbers, so the record says which version of the package computed which rows.

/** The stretches of a record's rows that begin before the row with the index `end`. */
export function stretchesOf(record: RunRecord, end = Infinity): Stretch[] {
  const rows = shardRange(record.design, record.shard);
  const unplaced = [...(record.otherVersions ?? []), record.ecosweep];
  const stretches = record.versions ?? unplaced.map((ecosweep) => ({ from: rows.start, ecosweep }));
  return stretches.filter(({ from }) => from < Math.min(end, rows.end));
}

/** `record`, for an output that is made of these stretches, in order. */
export function withStretches(record: RunRecord, stretches: readonly Stretch[]): RunRecord {
  const { versions: _, otherVersions: __, ...plain } = record;
  const versions = stretches.filter(({ ecosweep }, i) => ecosweep !== stretches[i - 1]?.ecosweep);
  if (versions.length <= 1) return { ...plain, ecosweep: versions[0]?.ecosweep ?? record.ecosweep };
  const others = new Set(versions.map(({ ecosweep }) => ecosweep));
  others.delete(record.ecosweep);
  return { ...plain, otherVersions: [...others].sort(), versions };
}

const STRETCHES_NAMED = 6;

export function versionWarnings({ ecosweep, otherVersions, versions }: RunRecord): string[] {
  if (!otherVersions) return [];
  const named =
    versions && versions.length <= STRETCHES_NAMED
      ? versions.map((stretch) => `${stretch.ecosweep} from row ${formatCount(stretch.from)}`)
      : [...otherVersions, ecosweep];
  return [`the rows come from several versions of ecosweep (${named.join(", ")}), whose results may differ`];
}
