import { parseModel } from "../input/parse-model.js";
import { LIMITS } from "../model/limits.js";
import { badOption } from "../model/options.js";
import type { Model } from "../model/types.js";
import { readBytes } from "./input-file.js";

/** Reads a model file in YAML or JSON. Throws an `InputError` that lists all that is wrong, with file and line. */
export function readModel(path: string | URL): Model {
  if (typeof path !== "string" && !(path instanceof URL)) throw badOption("readModel", "the path of a file", path);
  return parseModel(readBytes(path, LIMITS.modelBytes), { file: String(path) });
}
