// Expands a section whose keys may have subscripts into one entry for each name.
import type { Problem } from "../errors.js";
import { hintForElement } from "./hints.js";
import { splitKey } from "./names.js";
import type { Family, Index, IndexValues, NameKind, Scope } from "./scope.js";
import {
  combinationsOf,
  declarationOf,
  elementAt,
  picksByLabel,
  placeOf,
  placeOfLiteral,
  rangeOf,
} from "./subscripts.js";
import { show, unknownName } from "./suggest.js";
import type { Formula } from "./types.js";

/** What the user wrote for one name, which many elements may share. */
export interface Entry<T = unknown> {
  readonly value: T;
  /** Of the key as it was written, such as `states.S[i]`. */
  readonly path: string;
  /** In the order of the key's subscripts, which is that of its nested lists. */
  readonly indices?: IndexValues;
}

interface Claim<T> extends Entry<T> {
  /** How many elements the key gives. The key with the fewest wins. */
  readonly count: number;
  rival?: string;
}

/** By name or element. `kinds` are the kinds of name that the section may give. */
export function entriesOf<T>(
  section: Readonly<Partial<Record<string, T>>> | undefined,
  path: string,
  kinds: readonly NameKind[],
  scope: Scope,
  problems: Problem[],
): Map<string, Entry<T>> {
  const claims = new Map<string, Claim<T>>();
  const claim = (name: string, next: Claim<T>): void => {
    const earlier = claims.get(name);
    if (!earlier || next.count < earlier.count) claims.set(name, next);
    else if (next.count === earlier.count) earlier.rival = next.path;
  };
  for (const [key, value] of Object.entries(section ?? {}) as [string, T][]) {
    const here = `${path}.${key}`;
    const { name: written = key, subscripts } = splitKey(key) ?? {};
    const family = scope.families.get(scope.find(written) ?? written);
    if (!family && !subscripts) {
      claim(key, { value, path: here, count: 1 });
      checkElement(key, here, scope, problems);
    } else if (!family || !kinds.includes(family.kind)) problems.push(notAFamily(written, here, kinds, scope));
    else if (family.elements.length > 0) {
      const elements = elementsOfKey(family, subscripts ?? [], scope);
      if (!Array.isArray(elements)) problems.push({ code: "bad-subscript", path: here, ...elements });
      else
        for (const { name, indices } of elements) claim(name, { value, path: here, indices, count: elements.length });
    }
  }
  const tie = [...claims].find(([, { rival }]) => rival);
  if (tie) {
    const [name, { path: first, rival }] = tie;
    const message = `"${name}" is given both here and by ${first.slice(path.length + 1)}`;
    problems.push({
      code: "duplicate",
      path: rival,
      message,
      hint: "Keep one, or give that element a key of its own.",
    });
  }
  return claims;
}

/** Other plain names have been checked with the model's shape. */
function checkElement(name: string, path: string, scope: Scope, problems: Problem[]): void {
  const hint = scope.kinds.has(name) ? undefined : hintForElement(name, scope);
  if (hint) problems.push({ code: "unknown-name", path, message: `unknown element ${show(name)}`, hint });
}

function notAFamily(name: string, path: string, kinds: readonly NameKind[], scope: Scope): Problem {
  const known = scope.written(kinds);
  if (!known.includes(name)) return unknownName(name, known, path, kinds.join(" or "));
  return { code: "bad-subscript", path, message: `"${name}" is declared without subscripts`, hint: `Write ${name}.` };
}

function elementsOfKey(
  family: Family,
  subscripts: readonly string[],
  scope: Scope,
): { name: string; indices: IndexValues }[] | Pick<Problem, "message" | "hint"> {
  const { dimensions } = family;
  if (subscripts.length !== dimensions.length) {
    return { message: `"${family.name}" is declared as ${declarationOf(family)}`, hint: "Give it its subscripts." };
  }
  for (const [axis, dimension] of dimensions.entries()) {
    const text = subscripts[axis];
    const index = scope.indices.get(text);
    const size = dimension.labels.length;
    const place = placeOfLiteral(text, dimension) ?? 0;
    const fits = index ? index.labels.length === size || picksByLabel(index, dimension) : place >= 1 && place <= size;
    if (fits) continue;
    const message = index ? `${rangeOf(index)}, which does not fit` : `${show(text)} is not among the subscripts of`;
    const hint = `In ${declarationOf(family)}, ${rangeOf(dimension)}. A key takes an index, a number or a label.`;
    return { message: `${message} "${family.name}"`, hint };
  }
  const free = [...new Set(subscripts)].flatMap((text) => scope.indices.get(text) ?? []);
  return Array.from(combinationsOf(free), (values) => {
    const indices = new Map(free.map(({ name }, i) => [name, values[i]]));
    const places = subscripts.map((text, axis) => {
      const index = scope.indices.get(text);
      const dimension = dimensions[axis];
      return index ? placeOf(index, indices.get(text) as number, dimension) : placeOfLiteral(text, dimension);
    });
    return { name: elementAt(family, places as number[]), indices };
  });
}

/** One key of a mapping, such as a control's `max`. */
export function fieldOf<T extends object, K extends keyof T & string>(entry: Entry<T>, key: K): Entry<T[K]> {
  return { value: entry.value[key], path: `${entry.path}.${key}`, indices: entry.indices };
}

/** An element's own formula: the value itself, or its item in a list (of lists). */
export function itemOf({ value, path, indices }: Entry, scope: Scope): Entry<Formula> | Problem {
  if (typeof value !== "object") return { value: value as Formula, path, indices };
  if (!Array.isArray(value)) return fileNotRead(path, (value as { file: string }).file);
  let [item, here]: [unknown, string] = [value, path];
  for (const [name, place] of indices ?? []) {
    const index = scope.indices.get(name) as Index;
    const size = index.labels.length;
    if (!Array.isArray(item) || item.length !== size) {
      const found = Array.isArray(item) ? `one of ${item.length}` : show(item);
      const hint = `Give one for each value of ${name}: ${rangeOf(index)}.`;
      return { code: "bad-length", path: here, message: `expected a list of ${size}, not ${found}`, hint };
    }
    [item, here] = [item[place - 1], `${here}.${place - 1}`];
  }
  if (typeof item !== "object") return { value: item as Formula, path: here, indices };
  const hint = "A value has one level of lists for each index of its key.";
  return { code: "bad-length", path: here, message: `expected a number or an expression, not ${show(item)}`, hint };
}

/** Only the readers of model files put a file's content in its place. Nothing else opens a path that a model names. */
export function fileNotRead(path: string, file: string): Problem {
  const hint = "Read the model with readModel, give parseModel the content under files, or write the numbers here.";
  return { code: "missing-file", path: `${path}.file`, message: `the file ${show(file)} has not been read`, hint };
}

/** The elements of the listed names, in which a family stands for all of its own. */
export function elementsOf(
  names: readonly string[] | undefined,
  path: string,
  scope: Scope,
  problems: Problem[],
): string[] {
  const elements = (names ?? []).flatMap(
    (name) =>
      scope.families.get(name)?.elements ?? [...entriesOf({ [name]: 0 }, path, ["state"], scope, problems).keys()],
  );
  return [...new Set(elements)];
}
