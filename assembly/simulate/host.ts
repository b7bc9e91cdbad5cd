/** Hands one `Detail` of a finished row to the runtime, which copies it. */
export declare function deliver(row: i32, detail: i32, start: usize, length: i32): void;
