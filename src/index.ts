export { InputError, type Problem } from "./errors.js";
export type { Model } from "./model/types.js";
