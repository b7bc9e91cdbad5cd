import type { Problem } from "../errors.js";
import { LIMITS, overLimit } from "./limits.js";
import { isName, nameFinder, splitKey, withoutDerivative } from "./names.js";
import { isMapping } from "./options.js";
import { optional, orEmpty, pathTo, type Read, Structure } from "./structure.js";
import { show, unknownName } from "./suggest.js";
import type { ControlDefinition, EventDefinition, Formula, InputDefinition, Model } from "./types.js";

const NO_INDEXED_INPUTS =
  "An input takes no subscripts. Declare one for each, and list them under definitions: T[i]: [T1, T2].";

/**
 * Copies anything into a frozen `Model` in its usual spelling, recording what does not fit.
 * A formula that is missing or of the wrong type becomes NaN, so that checking can go on.
 */
export function normalize(input: unknown, problems: Problem[]): Model {
  return new Shape(problems).model(input);
}

class Shape extends Structure {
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
    const stateList = orEmpty(this.list(this.oneOf(states, "state")));
    return this.fields<Model>({
      $schema: text,
      version: optional(this.version),
      name: text,
      description: text,
      indices: section(this.index),
      states: this.declarations(this.cell),
      parameters: section(this.cell),
      controls: section(this.control),
      inputs: section(this.input),
      definitions: section(this.cell),
      equations: this.byName(states, "state", withoutDerivative),
      events: orEmpty(this.events(states)),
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
      signed: stateList,
      infected: stateList,
      labels: orEmpty(this.labels),
    })(input, "");
  }

  private declarations<T>(read: Read<T>): Read<Record<string, T>> {
    return (value, path) => {
      const entries = this.entries(value, path, "a mapping of names to values");
      const limit = LIMITS[path as "states"];
      if (entries.length > limit) this.problems.push(overLimit(path, limit, path));
      const declared = entries.slice(0, limit).map(([name, entry]) => {
        const takesSubscripts = path !== "indices" && path !== "inputs";
        this.checkName((takesSubscripts && splitKey(name)?.name) || name, pathTo(path, name));
        return [name, read(entry, pathTo(path, name))];
      });
      return Object.freeze(Object.fromEntries(declared));
    };
  }

  private checkName(name: string, path: string): void {
    const isTime = name.normalize("NFKC") === "t";
    if (isName(name) && !isTime) return;
    const hint = isTime
      ? "t is the time."
      : splitKey(name) && path.startsWith("inputs.")
        ? NO_INDEXED_INPUTS
        : "Use letters, digits and _, and start with a letter.";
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
        else formulas.set(name, this.cell(formula, here));
      }
      return Object.freeze(Object.fromEntries(formulas));
    };
  }

  /** Subscripts, and the names of elements, are checked once the indices are known. */
  private oneOf(keys: string[], what: string): Read<string> {
    const families = keys.flatMap((key) => splitKey(key)?.name ?? []);
    const known = [...new Set([...keys.filter((key) => !splitKey(key)), ...families])];
    const find = nameFinder(known);
    return (value, path) => {
      const text = this.text(value, path);
      if (this.problems.length >= LIMITS.problems) return text;
      const name = find(text);
      const isElement = splitKey(text) || families.some((family) => text.startsWith(`${family}_`));
      if (name === undefined && !isElement && text === value && known.length > 0)
        this.problems.push(unknownName(text, known, path, what));
      return name ?? text;
    };
  }

  /** Under a key with subscripts, a formula may also be a list (of lists) or a file. `Model` does not show that. */
  private readonly cell: Read<Formula> = (value, path) => {
    if (typeof value !== "object" || value === null || !path.includes("[")) return this.formula(value, path);
    const read = isMapping(value)
      ? this.fields<{ file: string; column?: string }>({ file: this.text, column: optional(this.text) })
      : this.list(path.split(".").length > LIMITS.fileNesting ? this.formula : this.cell, LIMITS.indexSize);
    return read(value, path) as unknown as Formula;
  };

  private readonly index: Read<number | readonly string[]> = (value, path) => {
    if (Array.isArray(value) && value.length > 0) {
      const labels = this.list(this.label, LIMITS.indexSize)(value, path);
      const repeat = new Set(labels).size < labels.length ? labels.findIndex((one, i) => labels.indexOf(one) < i) : -1;
      const message = `"${labels[repeat]}" is given twice`;
      if (repeat >= 0) this.problems.push({ code: "duplicate", path: pathTo(path, repeat), message });
      return labels;
    }
    const count = Number.isInteger(value) ? (value as number) : 0;
    if (count > LIMITS.indexSize) this.problems.push(overLimit("values of one index", LIMITS.indexSize, path));
    else if (count >= 1) return count;
    else this.wrong(value, path, "a count of 1 or more, or a list of labels", "Write i: 16, or i: [north, south].");
    return 0;
  };

  private readonly label: Read<string> = (value, path) => {
    const text = this.text(value, path);
    const hint = "It ends a name such as S_north, so use letters, digits and _.";
    if (text && !isName(`_${text}`)) {
      this.problems.push({ code: "bad-name", path, message: `${show(text)} cannot be a label`, hint });
    }
    return text;
  };

  private readonly labels: Read<Record<string, string>> = (value, path) => {
    const entries = this.entries(value, path, "a mapping of names to text");
    return Object.freeze(
      Object.fromEntries(entries.map(([name, text]) => [name, this.text(text, pathTo(path, name))])),
    );
  };

  private readonly input: Read<InputDefinition> = (value, path) => {
    const column = optional(this.list(this.number, LIMITS.inputRows));
    return this.fields<InputDefinition>({
      time: column,
      values: column,
      file: optional(this.text),
      column: optional(this.text),
      interpolation: optional(this.choice("linear", "step")),
      period: optional(this.number),
      outside: optional(this.choice("hold")),
    })(value, path);
  };

  private events(states: string[]): Read<readonly EventDefinition[]> {
    const event = this.fields<EventDefinition>({
      at: optional(this.times),
      when: optional(this.text),
      set: orEmpty(this.byName(states, "state")),
      payoff: optional(this.formula),
      stop: optional(this.flag),
    });
    return (value, path) => {
      if (Array.isArray(value)) return this.list(event, LIMITS.events)(value, path);
      this.wrong(value, path, "a list", 'Start each event with "- ", as in "- at: 10".');
      return [];
    };
  }

  private readonly times: Read<NonNullable<EventDefinition["at"]>> = (value, path) => {
    const { formula } = this;
    if (!isMapping(value)) return (Array.isArray(value) ? this.list(formula, LIMITS.eventTimes) : formula)(value, path);
    const readers = { from: optional(formula), every: formula, to: optional(formula) };
    return this.fields<{ from?: Formula; every: Formula; to?: Formula }>(readers)(value, path);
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
    const formula = optional(this.cell);
    const bound =
      (none: number): Read<Formula | undefined> =>
      (limit, here) =>
        limit === none ? undefined : formula(limit, here);
    const read = this.fields<ControlDefinition>({
      min: bound(-Infinity),
      max: bound(Infinity),
      idle: formula,
      every: formula,
      constant: optional(this.flag),
    });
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
