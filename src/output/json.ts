import { csvNumber } from "./csv.js";

/** Typed arrays become arrays, and numbers that are not finite become null. */
export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(
    value,
    (_, item) => (ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item),
    indent,
  );
}

export function jsonNumber(value: number): string {
  return Number.isFinite(value) ? csvNumber(value) : "null";
}
