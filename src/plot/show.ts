import { InputError } from "../errors.js";
import { badOption } from "../model/options.js";
import { unknownName } from "../model/suggest.js";

/** The name that an element such as `S_3` or `C_1_2` belongs to. */
export function familyOf(name: string): string {
  return name.replace(/(?<=.)_.*/s, "");
}

/** The names that `show` asks for, or all of them. An indexed name stands for its elements. */
export function chooseNames(show: readonly string[] | undefined, names: readonly string[], kind: string): string[] {
  if (show === undefined) return [...names];
  if (!Array.isArray(show) || show.length === 0) throw badOption("show", `a list of ${kind}s`, show);
  const chosen = show.flatMap((word) => {
    const found = names.includes(word) ? [word] : names.filter((name) => name.startsWith(`${word}_`));
    if (found.length === 0) throw new InputError(unknownName(String(word), names, "show", kind));
    return found;
  });
  return [...new Set(chosen)];
}
