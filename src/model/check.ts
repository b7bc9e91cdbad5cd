import { InputError, type Problem } from "../errors.js";
import type { Expression } from "./expression.js";
import { LIMITS } from "./limits.js";
import type { Reference } from "./parser.js";
import { FormulaReader } from "./reader.js";
import { type NameKind, Scope } from "./scope.js";
import { normalize } from "./shape.js";
import { nearest } from "./suggest.js";
import type { CheckedConstraint, CheckedModel, CheckedObjective, Formula, Model } from "./types.js";

/** With problems, `checked` holds NaN for whatever could not be read: it is good only for finding more problems. */
export interface Inspection {
  readonly checked: CheckedModel;
  readonly problems: readonly Problem[];
  readonly scope: Scope;
  readonly references: readonly Reference[];
}

const inspections = new WeakMap<object, Inspection>();

/** Parses and checks any plain model object. Throws an `InputError` that lists all that is wrong. */
export function checkModel(model: Model): CheckedModel {
  const { checked, problems } = inspect(model);
  if (problems.length > 0) throw new InputError(problems.slice(0, LIMITS.problems));
  return checked;
}

export function inspect(input: unknown): Inspection {
  const known = inspections.get(input as object);
  if (known && known.checked.source === input) return known;
  const problems: Problem[] = [];
  const source = normalize(input, problems);
  // The caller's own object may have been edited since it was last seen.
  if (known && problems.length === 0 && JSON.stringify(source) === JSON.stringify(known.checked.source)) return known;
  const scope = declare(source, problems);
  const reader = new FormulaReader(scope, problems);
  const parts = readParts(source, reader);
  refuseFinalControls(reader, parts);
  const references = [...reader.references.values()].flat();
  const warnings = [...reader.warnings, ...unused(source, scope, references)];
  const inspection = { checked: { source, ...parts, warnings }, problems, scope, references };
  if (problems.length === 0) inspections.set(source, inspection).set(input as object, inspection);
  return inspection;
}

function declare(source: Model, problems: Problem[]): Scope {
  const kinds = new Map<string, NameKind>();
  // Names that only look alike, such as the micro sign and the letter mu, count as the same.
  const taken = new Map<string, NameKind>();
  for (const kind of ["state", "parameter", "control", "definition"] as const) {
    for (const name of Object.keys(source[`${kind}s`] ?? {})) {
      const earlier = taken.get(name.normalize("NFKC"));
      const message = `"${name}" is already a ${earlier}`;
      if (earlier) problems.push({ code: "duplicate", path: `${kind}s.${name}`, message, hint: "Rename one of them." });
      if (!kinds.has(name)) kinds.set(name, kind);
      taken.set(name.normalize("NFKC"), kind);
    }
  }
  return new Scope(kinds);
}

type Parts = Omit<CheckedModel, "source" | "warnings">;

function readParts(source: Model, reader: FormulaReader): Parts {
  const constant = (formula: Formula, path: string): Expression => reader.expression(formula, path, "constant");
  const parameterValues = reader.ordered(source.parameters ?? {}, "parameters", "constant");
  const parameters = new Map(parameterValues.map((parameter) => [parameter.name, parameter]));
  const definitions = reader.ordered(source.definitions ?? {}, "definitions", "run");
  const histories = new Map(Object.entries(source.history ?? {}));
  const history = (name: string): Expression | undefined =>
    reader.optional(histories.get(name), `history.${name}`, "time");
  const rates = readRates(source, reader);
  const { start = 0, end } = source.time;
  const constraints = (kind: "final" | "path"): CheckedConstraint[] =>
    (source.constraints?.[kind] ?? []).flatMap((text, i) => reader.constraints(text, `constraints.${kind}.${i}`));
  return {
    states: Object.entries(source.states).map(([name, initial]) => ({
      name,
      initial: constant(initial, `states.${name}`),
      rate: rates.get(name) as Expression,
      history: history(name),
      signed: source.signed?.includes(name) ?? false,
    })),
    parameters: Object.keys(source.parameters ?? {}).flatMap((name) => parameters.get(name) ?? []),
    controls: Object.entries(source.controls ?? {}).map(([name, control]) => {
      const [min, max, idle] = (["min", "max", "idle"] as const).map((key) =>
        reader.optional(control[key], `controls.${name}.${key}`, "constant"),
      );
      return { name, min, max, idle, history: history(name) };
    }),
    definitions,
    start: constant(start, "time.start"),
    end: typeof end === "object" ? constant(end.max, "time.end.max") : constant(end, "time.end"),
    earliestEnd: typeof end === "object" ? constant(end.min, "time.end.min") : undefined,
    objective: readObjective(source, reader),
    finalConstraints: constraints("final"),
    pathConstraints: constraints("path"),
  };
}

function readRates({ states, equations }: Model, reader: FormulaReader): Map<string, Expression> {
  const { problems } = reader;
  // A section that is malformed or misspelt has been reported as a whole.
  const reported = (section: string): boolean =>
    problems.some(({ path = section }) => path === section || nearest(path, [section]));
  if (Object.keys(states).length === 0 && !reported("states")) {
    problems.push({ code: "missing", path: "states", message: "a model needs at least one state" });
  }
  const formulas = new Map(Object.entries(equations));
  const absent = formulas.size === 0 && reported("equations");
  for (const name of Object.keys(states)) {
    if (formulas.has(name)) continue;
    formulas.set(name, NaN);
    if (absent) continue;
    const hint = `Add "${name}: ..." under equations or, if it never changes, make it a parameter.`;
    problems.push({ code: "no-equation", path: `states.${name}`, message: `"${name}" has no equation`, hint });
  }
  return new Map(Array.from(formulas, ([name, rate]) => [name, reader.expression(rate, `equations.${name}`, "run")]));
}

function readObjective({ objective }: Model, reader: FormulaReader): CheckedObjective | undefined {
  if (!objective) return undefined;
  const { sense, running, terminal, discount } = objective;
  if ((running ?? terminal) === undefined && !reader.problems.some(({ path }) => path?.startsWith("objective"))) {
    reader.problems.push({ code: "missing", path: "objective", message: "give a running or a terminal term" });
  }
  return {
    sense,
    running: reader.optional(running, "objective.running", "run"),
    terminal: reader.optional(terminal, "objective.terminal", "run"),
    discount: reader.optional(discount, "objective.discount", "constant"),
  };
}

/** A control's value at one instant costs nothing to change, so a final term that used it would have no optimum. */
function refuseFinalControls({ references, problems }: FormulaReader, { controls, definitions }: Parts): void {
  const controlled = new Set(controls.map(({ name }) => name));
  const firstUse = (path: string): Reference | undefined =>
    references.get(path)?.find(({ name }) => controlled.has(name));
  for (const { name } of definitions) if (firstUse(`definitions.${name}`)) controlled.add(name);
  for (const path of references.keys()) {
    const use = /^(objective\.terminal|constraints\.final)/.test(path) && firstUse(path);
    if (!use) continue;
    const message = `a control cannot be used at the final time alone, and "${use.name}" is or uses one`;
    const hint = "Use it in the running term or a path constraint, or add a state that accumulates it.";
    problems.push({ code: "out-of-reach", message, hint, ...use.place });
  }
}

function unused({ history = {} }: Model, scope: Scope, references: readonly Reference[]): string[] {
  const used = new Set(references.map(({ name }) => name));
  const delayed = new Set(references.filter(({ lag }) => lag).map(({ name }) => name));
  return [...scope.kinds].flatMap(([name, kind]) => {
    if ((kind === "parameter" || kind === "control") && !used.has(name)) return `the ${kind} "${name}" is never used`;
    return Object.hasOwn(history, name) && !delayed.has(name) ? `"${name}" has a history but is never delayed` : [];
  });
}
