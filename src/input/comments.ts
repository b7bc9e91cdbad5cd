import { isMap, isNode, isScalar } from "yaml";
import type { Model } from "../model/types.js";
import { parseYaml, unmended } from "./yaml-syntax.js";

/** What a model's file says beside its data. */
export interface Comments {
  /** The paragraphs of the comment that opens the file, which by custom cites the model's source. */
  readonly heading: readonly string[];
  /** The comment after each declaration's value, by name. An indexed name has no subscripts here. */
  readonly remarks: ReadonlyMap<string, string>;
}

const SECTIONS = ["states", "parameters", "controls", "inputs", "definitions"];

/** Beside the models and not in them, since a comment is no part of a model's data or identity. */
const texts = new WeakMap<Model, string>();

export function rememberText(model: Model, text: string): Model {
  texts.set(model, text);
  return model;
}

/** Nothing for a model that was not read from text. */
export function textOf(model: Model): string | undefined {
  return texts.get(model);
}

/** There are none for a model that was not read from text. */
export function commentsOf(model: Model): Comments {
  const text = textOf(model) ?? "";
  const opening = /^(?:[ \t]*(?:#.*)?\r?\n)*/.exec(text)?.[0] ?? "";
  const heading = opening
    .replace(/^[ \t]*#+(?:\s*yaml-language-server:.*)?[ \t]*/gm, "")
    // A line such as "Assumed: ..." begins a paragraph too.
    .split(/\n\s*\n|\n(?=[A-Z][a-z]+: )/)
    .flatMap((paragraph) => paragraph.replace(/\s+/g, " ").trim() || []);
  const file = parseYaml(text).document;
  const remarks = new Map<string, string>();
  for (const section of SECTIONS.map((key) => file?.get(key, true))) {
    for (const { key, value } of isMap(section) ? section.items : []) {
      const remark = isNode(value) ? value.comment?.split("\n")[0].trim() : undefined;
      const name = isScalar(key) ? unmended(key.value).replace(/\s*\[.*/s, "") : "";
      if (remark && !remarks.has(name)) remarks.set(name, remark);
    }
  }
  return { heading, remarks };
}
