import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../errors.js";
import type { FileOpener } from "../input/data-files.js";
import { readModelFile } from "../input/parse-model.js";
import { LIMITS } from "../model/limits.js";
import { badOption } from "../model/options.js";
import { nearest } from "../model/suggest.js";
import type { Model } from "../model/types.js";
import { readBytes, STANDARD_INPUT } from "./input-file.js";
import { readTableText } from "./table-file.js";

/**
 * Reads a model file in YAML or JSON, with the tables that it names.
 * Throws an `InputError` that lists all that is wrong, with file and line.
 */
export function readModel(path: string | URL): Model {
  if (typeof path !== "string" && !(path instanceof URL)) throw badOption("readModel", "the path of a file", path);
  const content = readBytes(path, LIMITS.modelBytes);
  return readModelFile(content, String(path), openerIn(dirname(path instanceof URL ? fileURLToPath(path) : path)));
}

/** Reads a model from standard input. Its tables lie relative to the working folder. */
export function readPipedModel(): Model {
  return readModelFile(readBytes(STANDARD_INPUT, LIMITS.modelBytes), "standard input", openerIn("."));
}

export function openerIn(folder: string): FileOpener {
  return (name, headings, warnings) => {
    const file = isAbsolute(name) ? name : join(folder, name);
    if (existsSync(file)) return { text: readTableText(file, headings, warnings), file };
    const match = nearest(basename(file), namesIn(dirname(file)));
    const hint = match ? `Did you mean "${match}"?` : "A path starts from the folder of the model file.";
    throw new InputError({ code: "missing-file", message: `there is no file ${file}`, hint });
  };
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
