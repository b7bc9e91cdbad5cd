import type { Model } from "../model/types.js";

/** What a command computed. `flags` are its flags, as commander parsed them. */
export interface Drawing<Result> {
  readonly model: Model;
  readonly result: Result;
  readonly flags: Readonly<Record<string, unknown>>;
}

/** For each command that can write `-o FILE.svg`, the function that draws its result. Loaded only for that. */
export const PICTURES: Readonly<Record<string, (drawing: Drawing<never>) => string | Promise<string>>> = {};
