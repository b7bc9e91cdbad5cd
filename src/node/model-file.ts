import { parseModel } from "../input/parse-model.js";
import { LIMITS } from "../model/limits.js";
import { badOption } from "../model/options.js";
import type { Model } from "../model/types.js";
import { readBytes, STANDARD_INPUT } from "./input-file.js";

/** Reads a model file in YAML or JSON. Throws an `InputError` that lists all that is wrong, with file and line. */
export function readModel(path: string | URL): Model {
  if (typeof path !== "string" && !(path instanceof URL)) throw badOption("readModel", "the path of a file", path);
  return parseModel(readBytes(path, LIMITS.modelBytes), { file: String(path) });
}

/** Reads a model from standard input. */
export function readPipedModel(): Model {
  return parseModel(readBytes(STANDARD_INPUT, LIMITS.modelBytes), { file: "standard input" });
}
