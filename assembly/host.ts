import { Vec } from "./vec";

/** Hands one `Part` of a finished row to the runtime, which copies it. */
export declare function deliver(row: i32, part: i32, start: usize, length: i32): void;

export function deliverPart(row: i32, part: i32, values: Vec): void {
  deliver(row, part, values.start, values.length);
}
