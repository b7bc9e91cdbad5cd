import type { Problem } from "../errors.js";
import { LIMITS, overLimit } from "./limits.js";
import { isName, nameFinder, withoutDerivative } from "./names.js";
import { isMapping } from "./options.js";
import { nearest, show, suggest, unknownName } from "./suggest.js";
import type { ControlDefinition, Formula, Model } from "./types.js";

type Read<T> = (value: unknown, path: string) => T;
type Fields<T> = { readonly [K in keyof T]-?: Read<T[K]> };

export function pathTo(parent: string, key: string | number): string {
  return parent ? `${parent}.${key}` : String(key);
}

/**
 * Copies anything into a frozen `Model` in its usual spelling, recording what does not fit.
 * A formula that is missing or of the wrong type becomes NaN, so that checking can go on.
 */
export function normalize(input: unknown, problems: Problem[]): Model {
  return new Shape(problems).model(input);
}

class Shape {
  constructor(private readonly problems: Problem[]) {}

  model(input: unknown): Model {
    if (!isMapping(input)) {
      const hint = "A model is a mapping with states, equations and time.";
      this.problems.push({ code: "bad-type", message: `expected a model, not ${show(input)}`, hint });
      return { states: {}, equations: {}, time: { end: NaN } };
    }
    const namesOf = (section: unknown): string[] => (isMapping(section) ? Object.keys(section) : []);
    const states = namesOf(input.states);
    const text = orEmpty(this.text);
    const formula = optional(this.formula);
    const texts = orEmpty(this.list(this.text));
    const section = <T>(read: Read<T>): Read<Record<string, T> | undefined> => orEmpty(this.declarations(read));
    return this.fields<Model>({
      $schema: text,
      version: optional(this.version),
      name: text,
      description: text,
      states: this.declarations(this.formula),
      parameters: section(this.formula),
      controls: section(this.control),
      definitions: section(this.formula),
      equations: this.byName(states, "state", withoutDerivative),
      history: orEmpty(this.byName([...states, ...namesOf(input.controls)], "state or control")),
      time: this.fields<Model["time"]>({ start: formula, end: this.end }),
      objective: orEmpty(
        this.fields<NonNullable<Model["objective"]>>({
          sense: this.sense,
          running: formula,
          terminal: formula,
          discount: formula,
        }),
      ),
      constraints: orEmpty(this.fields<NonNullable<Model["constraints"]>>({ final: texts, path: texts })),
      signed: orEmpty(this.list(this.oneOf(states, "state"))),
    })(input, "");
  }

  private wrong(value: unknown, path: string, expected: string, hint?: string): void {
    const [code, message] =
      value === undefined
        ? ["missing", `this is required: give ${expected}`]
        : [value === null || value === "" ? "missing" : "bad-type", `expected ${expected}, not ${show(value)}`];
    this.problems.push({ code, path, message, hint });
  }

  private entries(value: unknown, path: string, expected: string): [string, unknown][] {
    if (isMapping(value)) return Object.entries(value);
    this.wrong(value, path, expected);
    return [];
  }

  private fields<T>(readers: Fields<T>): Read<T> {
    const known = Object.keys(readers);
    return (value, path) => {
      const given = new Map(this.entries(value, path, `a mapping with the keys ${known.join(", ")}`));
      const unknown = [...given.keys()].filter((key) => !known.includes(key)).slice(0, LIMITS.problems);
      for (const key of unknown) this.unknownKey(key, known, path);
      const read = known.map((key) => {
        const reported = this.problems.length;
        // A misspelt key is read as the one meant, and one that is missing with its whole mapping needs no report.
        const misspelt =
          given.get(key) !== undefined ? undefined : unknown.find((other) => nearest(other, known) === key);
        const field = readers[key as keyof T](given.get(misspelt ?? key), pathTo(path, key));
        if (misspelt || !isMapping(value)) this.problems.length = reported;
        return [key, field];
      });
      return Object.freeze(Object.fromEntries(read.filter(([, field]) => field !== undefined)));
    };
  }

  private unknownKey(key: string, known: readonly string[], path: string): void {
    const hint = suggest(key, known);
    this.problems.push({ code: "unknown-key", path: pathTo(path, key), message: `unknown key ${show(key)}`, hint });
  }

  private declarations<T>(read: Read<T>): Read<Record<string, T>> {
    return (value, path) => {
      const entries = this.entries(value, path, "a mapping of names to values");
      const limit = LIMITS[path as "states"];
      if (entries.length > limit) this.problems.push(overLimit(path, limit, path));
      const declared = entries.slice(0, limit).map(([name, entry]) => {
        this.checkName(name, pathTo(path, name));
        return [name, read(entry, pathTo(path, name))];
      });
      return Object.freeze(Object.fromEntries(declared));
    };
  }

  private checkName(name: string, path: string): void {
    const isTime = name.normalize("NFKC") === "t";
    if (isName(name) && !isTime) return;
    const hint = isTime ? "t is the time." : "Use letters, digits and _, and start with a letter.";
    this.problems.push({ code: "bad-name", path, message: `${show(name)} cannot be a name`, hint });
  }

  /** Formulas keyed by names that are declared elsewhere. */
  private byName(known: string[], what: string, strip = (key: string): string => key): Read<Record<string, Formula>> {
    const readName = this.oneOf(known, what);
    return (value, path) => {
      const formulas = new Map<string, Formula>();
      for (const [key, formula] of this.entries(value, path, `a mapping of each ${what} to an expression`)) {
        const here = pathTo(path, key);
        const name = readName(strip(key), here);
        if (formulas.has(name))
          this.problems.push({ code: "duplicate", path: here, message: `"${name}" is given twice` });
        else formulas.set(name, this.formula(formula, here));
      }
      return Object.freeze(Object.fromEntries(formulas));
    };
  }

  private oneOf(known: string[], what: string): Read<string> {
    const find = nameFinder(known);
    return (value, path) => {
      const text = this.text(value, path);
      if (this.problems.length >= LIMITS.problems) return text;
      const name = find(text);
      if (name === undefined && text === value && known.length > 0)
        this.problems.push(unknownName(text, known, path, what));
      return name ?? text;
    };
  }

  /** A lone text counts as a list of one. */
  private list<T>(read: Read<T>): Read<readonly T[]> {
    return (value, path) => {
      if (typeof value === "string") return Object.freeze([read(value, path)]);
      if (Array.isArray(value)) return Object.freeze(Array.from(value, (item, i) => read(item, pathTo(path, i))));
      this.wrong(value, path, "a list");
      return [];
    };
  }

  private readonly text: Read<string> = (value, path) => {
    if (typeof value === "string" || typeof value === "number") return String(value);
    this.wrong(value, path, "text");
    return "";
  };

  private readonly formula: Read<Formula> = (value, path) => {
    if (Number.isFinite(value) || (typeof value === "string" && value.trim())) return value as Formula;
    const hint = Array.isArray(value) ? 'Quote an expression that starts with "[" or "- ".' : undefined;
    this.wrong(value, path, "a finite number or an expression", hint);
    return NaN;
  };

  private readonly version: Read<number> = (value, path) => {
    if (value !== 1 && value !== "1")
      this.wrong(
        value,
        path,
        "1",
        "This is the version of the format, not of the model. A later one needs a newer ecosweep.",
      );
    return 1;
  };

  /** An infinite bound is the same as none. */
  private readonly control: Read<ControlDefinition> = (value, path) => {
    const formula = optional(this.formula);
    const bound =
      (none: number): Read<Formula | undefined> =>
      (limit, here) =>
        limit === none ? undefined : formula(limit, here);
    const read = this.fields<ControlDefinition>({ min: bound(-Infinity), max: bound(Infinity), idle: formula });
    return read(value ?? {}, path);
  };

  private readonly end: Read<Model["time"]["end"]> = (value, path) => {
    const { formula } = this;
    const read = isMapping(value)
      ? this.fields<{ min: Formula; max: Formula }>({ min: formula, max: formula })
      : formula;
    return read(value, path);
  };

  private readonly sense: Read<"minimize" | "maximize"> = (value, path) => {
    const match =
      typeof value === "string" ? /^(min|max)(imi[sz]e)?$/.exec(value.normalize("NFKC").trim().toLowerCase()) : null;
    if (!match) this.wrong(value, path, "minimize or maximize");
    return match?.[1] === "max" ? "maximize" : "minimize";
  };
}

function optional<T>(read: Read<T>): Read<T | undefined> {
  return (value, path) => (value === undefined ? undefined : read(value, path));
}

/** For a key that may also stand with nothing after it. An empty formula, by contrast, is a slip. */
function orEmpty<T>(read: Read<T>): Read<T | undefined> {
  return (value, path) => optional(read)(value ?? undefined, path);
}
