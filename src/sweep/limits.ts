import { InputError } from "../errors.js";
import { formatCount } from "../output/count.js";

export const SWEEP_LIMITS = {
  /** Of one design. Samples are indexed by 30-bit numbers. */
  rows: 1e9,
  /** Rows times columns of a result that is held in memory, at 8 bytes each. */
  cellsInMemory: 1e8,
  trajectoriesInMemory: 10_000,
  threads: 1024,
} as const;

/** `size` says how large the request is, such as "the design has 12 rows". */
export function tooLarge(size: string, limit: number, hint: string): InputError {
  return new InputError({ code: "limit", message: `${size}, and the limit is ${formatCount(limit)}`, hint });
}
