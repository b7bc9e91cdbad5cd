import type { Problem } from "../errors.js";
import type { Place } from "./cursor.js";
import { binary, type Condition, type Expression, numeral } from "./expression.js";
import { FUNCTION_NAMES, type FunctionName, signatureOf } from "./functions.js";
import { Grammar } from "./grammar.js";
import { hintForBracket, hintForCall, hintForFamily, hintForName } from "./hints.js";
import { LIMITS } from "./limits.js";
import { plainSpelling } from "./names.js";
import type { Family, Index, IndexValues, Reach, Scope } from "./scope.js";
import {
  declarationOf,
  elementAt,
  knownTruth,
  knownValue,
  picksByLabel,
  placeOf,
  placeOfLiteral,
  rangeOf,
} from "./subscripts.js";
import { show, suggest } from "./suggest.js";
import type { Token } from "./tokens.js";
import type { Measure, NamedMeasure } from "./types.js";

/** One use of a declared name. */
export interface Reference {
  readonly name: string;
  readonly place: Place;
  /** Present where the name is delayed. */
  readonly lag?: { readonly value: Expression; readonly place: Place };
  /** Whether it stands inside a measure. */
  readonly isMeasured?: boolean;
}

/** What the parsers of one model share. */
export interface Context {
  readonly scope: Scope;
  readonly problems: Problem[];
  /** The numbers and names read so far, with indices written out. */
  terms: number;
  /** The measures read so far, by their content. */
  readonly measures: Map<string, NamedMeasure>;
}

/** Stands in for what could not be read, so that checking can go on. */
export const UNREADABLE: Expression = { kind: "number", value: NaN };

export const MEASURES = ["final", "minimum", "maximum", "mean", "integral", "at"] as const;

const CALLS: readonly string[] = [...FUNCTION_NAMES, "if", "delay", "sum"];
/** Before a bracket these are functions even if the model has such a name. Any other gives way to the model's. */
const FIRST_CALLS = ["exp", "log", "sqrt", "abs", "sin", "cos", "tan", "tanh", "min", "max", "pow", "if", "delay"];
const ALIASES = new Map([
  ["ln", "log"],
  ["√", "sqrt"],
  ["power", "pow"],
  ["pmin", "min"],
  ["pmax", "max"],
  ["ifelse", "if"],
  ["ceiling", "ceil"],
  ["arcsin", "asin"],
  ["arccos", "acos"],
  ["arctan", "atan"],
]);
/** A longer `sum` is added up in halves, which keeps its tree shallow. */
const LONGEST_CHAIN = 64;

/** Gives the names in one text their meaning. An indexed text is read afresh for each value of its indices. */
export class Parser extends Grammar {
  references: Reference[] = [];
  private readonly scope: Scope;
  private indices: IndexValues = new Map();
  private isSkipping = false;

  constructor(
    source: string,
    path: string,
    private readonly context: Context,
    private reach: Reach,
  ) {
    super(source, path, context.problems);
    this.scope = context.scope;
  }

  /** Reads the whole text with `rule`, for one element. */
  read<T>(rule: () => T, indices: IndexValues = new Map()): T | undefined {
    this.indices = indices;
    this.references = [];
    return this.context.terms > LIMITS.terms ? undefined : this.whole(rule);
  }

  /** A sum that must depend on parameters alone. */
  constant(): Expression {
    const { reach } = this;
    this.reach = "constant";
    const value = this.sum();
    this.reach = reach;
    return value;
  }

  /** What follows a measure's name: `(X)`, `(X, 50)` to leave out the times before 50, or the time of `at`. */
  measure(name: (typeof MEASURES)[number], token: Token): Measure {
    const { reach } = this;
    this.reach = "run";
    this.expect("(");
    const of = this.sum();
    const time = this.accept(",") && this.constant();
    this.expect(")");
    this.reach = reach;
    if (name !== "at") return time ? { reduction: name, of, from: time } : { reduction: name, of };
    return time ? { reduction: "final", of, at: time } : this.miscalled(name, "x, time", token);
  }

  protected isDeclared(word: string): boolean {
    return this.scope.find(word) !== undefined || this.scope.indices.has(word);
  }

  protected decide(condition: Condition): boolean | undefined {
    return this.indices.size > 0 ? knownTruth(condition) : undefined;
  }

  protected skip<T>(rule: () => T): T {
    const { isSkipping } = this;
    this.isSkipping = true;
    const result = rule();
    this.isSkipping = isSkipping;
    return result;
  }

  protected count(): void {
    if (++this.context.terms <= LIMITS.terms) return;
    const hint = "Each element and each term of a sum counts. Put a sum that elements share under definitions.";
    this.failOver("numbers and names in the model", LIMITS.terms, hint);
  }

  protected hintForBracket(name: Token): string | undefined {
    return hintForBracket(name.text, this.tokens.slice(this.position, this.position + 3), CALLS, this.scope);
  }

  protected named(token: Token): Expression {
    const index = this.scope.indices.get(token.text);
    if (index) return numeral(this.valueOfIndex(index, token));
    const declared = this.scope.find(token.text);
    if (declared && this.next.text !== "(") return this.declared(declared, token);
    const text = token.text.normalize("NFKC");
    const called = (declared ? undefined : ALIASES.get(text)) ?? text;
    const isFunction = (declared ? FIRST_CALLS : CALLS).includes(called);
    if (isFunction && this.accept("(")) return this.call(called, token);
    if (declared) return this.declared(declared, token);
    const reduction = this.reach === "outcome" && this.next.text === "(" && MEASURES.find((name) => name === text);
    if (reduction) return this.namedMeasure(reduction, token);
    if (text === "t") {
      if (this.reach !== "constant") return { kind: "time" };
      this.report("out-of-reach", token, "only parameters can be used here, not the time t");
    } else if (plainSpelling(text) === "pi" && !text.includes("_")) return { kind: "pi" };
    else if (FIRST_CALLS.includes(called)) this.fail(`${text} needs brackets`, `Write ${called}(...).`, token);
    else if (this.next.text === "(") {
      this.fail(`unknown function ${show(token.text)}`, hintForCall(text, CALLS, this.scope), token, "unknown-name");
    } else {
      const problem = [`unknown name ${show(token.text)}`, hintForName(token.text, this.scope)] as const;
      // Its subscripts would only be reported as a missing operator.
      if (this.next.text === "[" && this.scope.indices.size > 0) this.fail(...problem, token, "unknown-name");
      this.report("unknown-name", token, ...problem);
    }
    return UNREADABLE;
  }

  private namedMeasure(reduction: (typeof MEASURES)[number], token: Token): Expression {
    const { measures } = this.context;
    const first = this.references.length;
    const measure = this.measure(reduction, token);
    if (this.isSkipping) return UNREADABLE;
    if (reduction === "final") return measure.of;
    this.references = this.references.map((use, i) => (i < first ? use : { ...use, isMeasured: true }));
    const key = JSON.stringify(measure);
    const name = measures.get(key)?.name ?? `${reduction}#${measures.size}`;
    if (!measures.has(key))
      measures.set(key, { ...measure, name, text: this.textFrom(token), place: this.placeOf(token) });
    return { kind: "name", name };
  }

  private declared(written: string, token: Token): Expression {
    const family = this.scope.families.get(written);
    const name = family ? this.element(family, token) : written;
    if (name === undefined) return UNREADABLE;
    const kind = this.scope.kinds.get(name);
    const isFixed = kind === "parameter" || this.scope.constants.has(name);
    if (!isFixed && (this.reach === "constant" || this.reach === "time")) {
      const message = `only parameters${this.reach === "time" ? " and t" : ""} can be used here, not the ${kind} "${written}"`;
      const hint =
        kind === "control"
          ? "If it is one number to choose, give it constant: true."
          : "A constant that several places share belongs under parameters.";
      this.report("out-of-reach", token, message, hint);
    } else if (!this.isSkipping) this.references.push({ name, place: this.placeOf(token) });
    return { kind: kind === "input" ? "input" : "name", name };
  }

  private valueOfIndex({ name }: Index, token: Token): number {
    const value = this.indices.get(name);
    if (value !== undefined) return value;
    const hint = `Add over it with sum(${name}, ...), or use it in the key, as in X[${name}].`;
    return this.fail(`the index ${name} has no value here`, hint, token, "bad-subscript");
  }

  /** Nothing, if a subscript is out of range where that does no harm, or the family's declaration was at fault. */
  private element(family: Family, token: Token): string | undefined {
    const { dimensions } = family;
    const miscounted = (): never =>
      this.fail(
        `"${family.name}" is declared as ${declarationOf(family)}`,
        hintForFamily(family),
        token,
        "bad-subscript",
      );
    if (family.elements.length === 0) {
      if (this.accept("[")) while (this.next.kind !== "end" && !this.accept("]")) this.position++;
      return undefined;
    }
    const places = dimensions.map((dimension, axis) =>
      this.accept(axis === 0 ? "[" : ",") ? this.subscript(family, dimension) : miscounted(),
    );
    if (this.next.text === ",") miscounted();
    this.expect("]");
    const axis = places.findIndex(
      (place, i) => !(Number.isInteger(place) && place >= 1 && place <= dimensions[i].labels.length),
    );
    if (axis < 0) return elementAt(family, places);
    if (this.isSkipping) return undefined;
    const where = [...this.indices].map(([name, value]) => `${name} = ${value}`).join(" and ");
    const message = `${this.textFrom(token)} is out of range${where && ` where ${where}`}: ${rangeOf(dimensions[axis])}`;
    const hint = "Give the element at the edge a key of its own, or guard the term, as in if(i > 1, x[i - 1], 0).";
    return this.fail(message, where ? hint : undefined, token, "bad-subscript");
  }

  private subscript(family: Family, dimension: Index): number {
    const first = this.next;
    // A label such as 0_4 is two tokens.
    const length = first.kind === "number" && this.tokens[this.position + 1].kind === "name" ? 2 : 1;
    const isAlone = first.kind !== "end" && [",", "]"].includes(this.tokens[this.position + length].text);
    const text = length === 2 ? first.text + this.tokens[this.position + 1].text : first.text;
    const index = isAlone ? this.scope.indices.get(text) : undefined;
    if (index && index.labels.length < dimension.labels.length && !picksByLabel(index, dimension)) {
      const message = `${rangeOf(index)}, but in ${declarationOf(family)} ${rangeOf(dimension)}`;
      const hint = `Use an index of that size. If you mean only the first ${index.labels.length}, write ${text} + 0.`;
      this.fail(message, hint, first, "bad-subscript");
    }
    if (isAlone) {
      const place = index
        ? placeOf(index, this.valueOfIndex(index, first), dimension)
        : placeOfLiteral(text, dimension);
      if (place === undefined && dimension.places) {
        this.fail(
          `${show(text)} is not a label of ${dimension.name}`,
          suggest(text, dimension.labels),
          first,
          "bad-subscript",
        );
      }
      this.position += place === undefined ? 0 : length;
      if (place !== undefined) return place;
    }
    const before = this.problems.length;
    const place = knownValue(this.sum());
    if (!Number.isNaN(place) || this.isSkipping) return place;
    if (this.problems.length > before) return 1;
    const hint = "Parameters can change from run to run, so they cannot pick an element.";
    return this.fail("a subscript is arithmetic on indices and whole numbers", hint, first, "bad-subscript");
  }

  private call(name: string, token: Token): Expression {
    if (name === "delay") return this.delay(token);
    if (name === "if") return this.choice(token);
    if (name === "sum") return this.total();
    const args = [this.sum()];
    while (this.accept(",")) args.push(this.sum());
    this.expect(")");
    if (args.length > LIMITS.arguments) this.failOver("arguments", LIMITS.arguments);
    const { least, most, usage } = signatureOf(name as FunctionName);
    if (args.length < least || args.length > most) this.miscalled(name, usage, token);
    return { kind: "call", name: name as FunctionName, args };
  }

  private miscalled(name: string, usage: string, token: Token): never {
    this.fail(`wrong number of arguments to ${name}`, `Write ${name}(${usage}).`, token, "bad-call");
  }

  private choice(token: Token): Expression {
    const condition = this.condition();
    const holds = this.decide(condition);
    this.expect(",");
    const branch = (isTaken: boolean): Expression => (holds === !isTaken ? this.skip(() => this.sum()) : this.sum());
    const branches = [branch(true)];
    while (this.accept(",")) branches.push(branch(false));
    this.expect(")");
    if (branches.length !== 2) this.miscalled("if", "a < b, x, y", token);
    const [whenTrue, whenFalse] = branches;
    return holds === undefined ? { kind: "if", condition, whenTrue, whenFalse } : holds ? whenTrue : whenFalse;
  }

  private total(): Expression {
    const index = this.scope.indices.get(this.next.text);
    if (!index || this.tokens[this.position + 1].text !== ",") {
      const [example = "i"] = this.scope.indices.keys();
      const hint = `Write sum(${example}, x[${example}]), with ${example} declared under indices.`;
      this.fail("sum takes an index and then an expression", hint, this.next, "bad-call");
    }
    const { indices: outer, position } = this;
    const indices = new Map(outer);
    const terms: Expression[] = [];
    this.indices = indices;
    for (let value = 1; value <= (this.isSkipping ? 1 : index.labels.length); value++) {
      indices.set(index.name, value);
      this.position = position + 2;
      const term = this.sum();
      if (!isVoid(term)) terms.push(term);
    }
    this.indices = outer;
    this.expect(")");
    return added(terms);
  }

  private delay(token: Token): Expression {
    const before = this.problems.length;
    const subject = this.next;
    const delayed = this.sum();
    const name = delayed.kind === "name" ? delayed.name : "";
    const kind = this.scope.kinds.get(name);
    const usage = "Write delay(X, lag), for each state or control in turn.";
    if (kind !== "state" && kind !== "control" && delayed !== UNREADABLE && this.problems.length === before) {
      const hint = delayed.kind === "input" ? "Add a second input whose times are shifted by the lag." : usage;
      this.report("bad-call", subject, "only a state or a control can be delayed", hint);
    }
    if (this.scope.constants.has(name))
      this.report("bad-call", subject, `"${name}" is constant, so it has no past`, `Write ${name} alone.`);
    if (!this.accept(",")) this.fail("delay needs a lag", usage, token, "bad-call");
    const place = this.placeOf(this.next);
    const lag = this.constant();
    this.expect(")");
    if (this.problems.length > before || this.isSkipping || !name) return UNREADABLE;
    this.references.push({ name, place: this.placeOf(subject), lag: { value: lag, place } });
    return { kind: "delay", name, lag };
  }
}

/** A term that a condition on indices has switched off. Leaving it out keeps a sparse coupling sparse. */
function isVoid(term: Expression): boolean {
  if (term.kind === "number") return term.value === 0;
  return term.kind === "binary" && term.operator === "*" && (isVoid(term.left) || isVoid(term.right));
}

function added(terms: readonly Expression[]): Expression {
  if (terms.length === 0) return numeral(0);
  if (terms.length <= LONGEST_CHAIN) return terms.reduce((left, right) => binary("+", left, right));
  const half = terms.length >> 1;
  return binary("+", added(terms.slice(0, half)), added(terms.slice(half)));
}
