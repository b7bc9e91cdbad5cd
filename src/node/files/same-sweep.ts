import { InputError } from "../../errors.js";
import { checkModel } from "../../model/check.js";
import { isMapping } from "../../model/options.js";
import type { Model } from "../../model/types.js";
import { labelsChecksum } from "./labels.js";
import type { RunRecord } from "./record.js";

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

/** As this version would store it, so that a default or a spelling that came later makes no difference. */
function inTodaysForm(model: Model): Model {
  try {
    return checkModel(model).source;
  } catch (error) {
    if (error instanceof InputError) return model;
    throw error;
  }
}

/**
 * Where two records first disagree on what the rows are, such as `model.parameters.r`.
 * Shards and versions of the package are not compared.
 */
export function differenceBetween(a: RunRecord, b: RunRecord): string | undefined {
  const modelOf = a.ecosweep === b.ecosweep ? (model: Model): Model => model : inTodaysForm;
  const essence = (record: RunRecord): unknown => ({
    model: { ...modelOf(record.model), $schema: undefined, name: undefined, description: undefined },
    design: record.design,
    table: record.table && { sha256: record.table.sha256, labels: labelsChecksum(record) },
    // To ask for "auto" is to leave the choice open, as an older version without that option did.
    settings: Object.fromEntries(Object.entries(record.settings).filter(([, value]) => value !== "auto")),
    columns: record.columns,
  });
  return firstDifference(essence(a), essence(b))?.join(".");
}
