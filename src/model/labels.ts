import type { Problem } from "../errors.js";
import { entriesOf } from "./entries.js";
import { splitKey } from "./names.js";
import type { Scope } from "./scope.js";
import { unknownName } from "./suggest.js";
import type { Model } from "./types.js";

/** The label of an indexed name also labels its elements, each followed by its subscripts. */
export function readLabels(given: Model["labels"], scope: Scope, problems: Problem[]): Map<string, string> {
  const shared = new Map<string, string>();
  const own = new Map<string, string>();
  for (const [key, text] of Object.entries(given ?? {})) {
    const path = `labels.${key}`;
    const written = splitKey(key)?.name ?? key;
    const name = key === "time" || key === "t" ? "time" : scope.find(written);
    if (name === undefined) {
      problems.push(unknownName(written, [...scope.written(), "time"], path));
      continue;
    }
    const elements =
      written === key
        ? (scope.families.get(name)?.elements ?? [])
        : [...entriesOf({ [key]: text }, "labels", [scope.kindOf(name)], scope, problems).keys()];
    if (written !== key && elements.length === 1) own.set(elements[0], text);
    else {
      own.set(name, text);
      for (const element of elements) shared.set(element, `${text}, ${element.slice(name.length + 1)}`);
    }
  }
  return new Map([...shared, ...own]);
}
