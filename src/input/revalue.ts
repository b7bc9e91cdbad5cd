// Changes values in a model file by editing its text, so that comments, order and layout stay as the user wrote them.
import { InputError } from "../errors.js";
import { checkModel, inspect } from "../model/check.js";
import { type Entry, entriesOf, itemOf } from "../model/entries.js";
import { splitKey } from "../model/names.js";
import type { Scope } from "../model/scope.js";
import type { Model } from "../model/types.js";
import { textOf } from "./comments.js";
import type { Span } from "./locate.js";
import { readYaml } from "./yaml-tree.js";

interface Edit {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

const SECTIONS = { parameters: "parameter", states: "state" } as const;

/** The text of a model that was read from text, with new `values` for some parameters, initial states or `time.end`. */
export function revalued(model: Model, values: Readonly<Record<string, number>>): string {
  const text = textOf(model) ?? "";
  const { spans } = readYaml(text);
  const { scope } = inspect(checkModel(model).source);
  const entries = new Map<string, Entry>([["time.end", { value: 0, path: "time.end" }]]);
  for (const [section, kind] of Object.entries(SECTIONS)) {
    const given = model[section as keyof typeof SECTIONS];
    for (const [name, entry] of entriesOf(given, section, [kind], scope, [])) entries.set(name, entry);
  }
  const edits = Object.entries(values).map(([name, value]) => {
    const entry = entries.get(name);
    if (!entry) throw cannotWrite(name, "the file has no place for a control's held value", "Make it a parameter.");
    const isOwn = !entry.indices?.size || typeof entry.value === "object";
    const own = isOwn ? spans.get((itemOf(entry, scope) as Entry).path) : undefined;
    const span = own ?? spans.get(entry.path);
    if (!span || [...spans.values()].filter(({ from, to }) => from === span.from && to === span.to).length > 1) {
      throw cannotWrite(name, "a YAML alias shares its value with another key", "Write the value out in each place.");
    }
    const to = text.slice(0, span.to).trimEnd().length;
    if (own) return { from: span.from, to, text: String(value) };
    return insertion(
      text,
      { ...span, to },
      spans.get(entry.path.split(".")[0]) as Span,
      elementKey(entry, scope),
      value,
    );
  });
  // From the end, so that the offsets still to be used stay true.
  const ordered = edits.reverse().sort((a, b) => b.from - a.from);
  return ordered.reduce((edited, edit) => edited.slice(0, edit.from) + edit.text + edited.slice(edit.to), text);
}

function cannotWrite(name: string, reason: string, hint: string): InputError {
  return new InputError({ code: "bad-option", message: `${name} cannot be written into the model: ${reason}`, hint });
}

/** `beta[2]`, for the second element of the key `beta[i]`. */
function elementKey({ path, indices }: Entry, scope: Scope): string {
  const { name, subscripts = [] } = splitKey(path.slice(path.indexOf(".") + 1)) ?? {};
  const labels = subscripts.map((index) => scope.indices.get(index)?.labels[(indices?.get(index) ?? 0) - 1] ?? index);
  return `${name}[${labels.join(", ")}]`;
}

/** An element that shares an expression, or comes from a file, gets a key of its own after the general one. */
function insertion(text: string, general: Span, section: Span, key: string, value: number): Edit {
  if (text[section.from] === "{") return { from: general.to, to: general.to, text: `, "${key}": ${value}` };
  const indent = text.slice(text.lastIndexOf("\n", general.key) + 1, general.key);
  const lineEnd = `${text}\n`.indexOf("\n", general.to);
  return { from: lineEnd, to: lineEnd, text: `\n${indent}${key}: ${value}` };
}
