import { InputError, type Problem } from "../errors.js";
import { LIMITS, overLimit } from "../model/limits.js";
import { isAscii } from "../model/names.js";
import { badOption, checkOptionNames, checkType } from "../model/options.js";
import type { Model } from "../model/types.js";
import { rememberText } from "./comments.js";
import { defineModel } from "./define-model.js";
import { type Fault, offsetOf, placeAt } from "./locate.js";
import { decodeText } from "./text.js";
import { readYaml } from "./yaml-tree.js";

export interface ParseOptions {
  /** The name that messages give the file. */
  readonly file?: string;
}

/**
 * Reads a model file in YAML or JSON, from its text or its bytes.
 * Throws an `InputError` that lists all that is wrong, each with its line and column.
 */
export function parseModel(content: string | Uint8Array, options?: ParseOptions): Model {
  checkOptionNames(options, ["file"]);
  const file = options?.file;
  checkType(file, "file", "string");
  if (typeof content !== "string" && !ArrayBuffer.isView(content)) {
    throw badOption("parseModel", "the text of a model file", content, "defineModel takes an object.");
  }
  if (content.length > LIMITS.modelBytes) {
    throw new InputError({ ...overLimit("bytes in a model file", LIMITS.modelBytes), file });
  }
  const text = withPlainSpaces(decodeText(content, file));
  const { data, spans, faults } = readYaml(text);
  const found: Fault[] = [...faults];
  try {
    const model = data && defineModel(data.value as Model);
    if (model && found.length === 0) return rememberText(model, text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    found.push(...error.problems.map((problem) => ({ problem, offset: offsetOf(problem, text, spans) })));
  }
  const inOrder = found.sort((a, b) => (a.offset ?? text.length) - (b.offset ?? text.length));
  const place = ({ problem, offset }: Fault): Problem =>
    offset === undefined ? problem : placeAt(problem, text, offset);
  throw new InputError(inOrder.slice(0, LIMITS.problems).map((fault) => ({ ...place(fault), file })));
}

/** YAML knows only the ASCII space, where text from a PDF or a web page has many. Offsets are kept. */
function withPlainSpaces(text: string): string {
  return isAscii(text) ? text : text.replace(/\p{Zs}/gu, " ");
}
