import type { Problem } from "../errors.js";
import type { BinaryOperator, Comparison, Expression, FunctionName } from "./expression.js";
import { bracketAt, hintForCall, hintForName, hintForSymbol } from "./hints.js";
import { LIMITS, overLimit } from "./limits.js";
import { plainSpelling } from "./names.js";
import type { Reach, Scope } from "./scope.js";
import { show } from "./suggest.js";
import { RAISED, type Token, tokenize } from "./tokens.js";

export type Place = Pick<Problem, "path" | "source" | "column">;

/** One use of a declared name. */
export interface Reference {
  readonly name: string;
  readonly place: Place;
  /** Present where the name is delayed. */
  readonly lag?: { readonly value: Expression; readonly place: Place };
}

/** Stands in for what could not be read, so that checking can go on. */
export const UNREADABLE: Expression = { kind: "number", value: NaN };

const FUNCTIONS = ["exp", "log", "sqrt", "abs", "sin", "cos", "tan", "tanh", "min", "max", "pow", "if", "delay"];
const ALIASES = new Map([
  ["ln", "log"],
  ["√", "sqrt"],
  ["power", "pow"],
  ["pmin", "min"],
  ["pmax", "max"],
  ["ifelse", "if"],
]);
const COMPARISONS = ["<", "<=", ">", ">=", "=", "!="];
const OPENING = ["(", "[", "{"];
const CLOSING = [")", "]", "}"];

/** Thrown to abandon one expression. Its problem has been recorded. */
const ABANDON = Symbol();

/** Reads one text by recursive descent. It goes on after a wrong name or a missing `*`, to report them all. */
export class Parser {
  readonly references: Reference[] = [];
  private tokens: Token[] = [];
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly source: string,
    private readonly path: string,
    private readonly scope: Scope,
    private reach: Reach,
    private readonly problems: Problem[],
  ) {}

  /** Reads the whole text with `rule`. Returns nothing after a syntax error. */
  whole<T>(rule: () => T): T | undefined {
    if (this.problems.length >= LIMITS.problems) return undefined;
    if (this.source.length > LIMITS.expressionLength) {
      this.problems.push(overLimit("characters in one expression", LIMITS.expressionLength, this.path));
      return undefined;
    }
    this.tokens = tokenize(this.source);
    try {
      const result = rule();
      if (this.next.kind !== "end") this.unexpected();
      return result;
    } catch (error) {
      if (error === ABANDON) return undefined;
      throw error;
    }
  }

  get next(): Token {
    return this.tokens[this.position];
  }

  /** Takes the next token if it is one of `texts`. */
  accept<T extends string>(...texts: readonly T[]): T | undefined {
    const { text } = this.next;
    if (!texts.includes(text as T)) return undefined;
    this.position++;
    return text as T;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(`"${text}"`);
  }

  fail(message: string, hint?: string, token = this.next, code = "syntax"): never {
    this.report(code, token, message, hint);
    throw ABANDON;
  }

  sum(): Expression {
    let left = this.product();
    for (let sign = this.accept("+", "-"); sign; sign = this.accept("+", "-"))
      left = binary(sign, left, this.product());
    return left;
  }

  /** A sum that must depend on parameters alone. */
  constant(): Expression {
    const { reach } = this;
    this.reach = "constant";
    const value = this.sum();
    this.reach = reach;
    return value;
  }

  /** One comparison, or a chain such as `0 <= X <= K`. Each comes with its own part of the text. */
  comparisons(): (Comparison & { text: string })[] {
    const found: (Comparison & { text: string })[] = [];
    let { from } = this.next;
    let left = this.sum();
    do {
      const operator = (this.accept(...COMPARISONS) ?? this.unexpected("a comparison such as <=")) as "<";
      const rightFrom = this.next.from;
      const right = this.sum();
      found.push({ operator, left, right, text: this.source.slice(from, this.tokens[this.position - 1].to) });
      [left, from] = [right, rightFrom];
    } while (COMPARISONS.includes(this.next.text));
    return found;
  }

  private product(): Expression {
    let left = this.signed();
    for (;;) {
      this.refuseRaisedDecimalPoint();
      const operator = this.accept("*", "/") ?? this.impliedProduct();
      if (!operator) return left;
      left = binary(operator, left, this.signed());
    }
  }

  /** Some journals print 0.5 as 0·5, which as a product would quietly be 0. */
  private refuseRaisedDecimalPoint(): void {
    const before = this.tokens[this.position - 1];
    if (before.text !== "0" || !/^·\d/.test(this.source.slice(before.to, before.to + 2))) return;
    this.fail("a middle dot is a product, which here gives 0", "Write decimals with a point.");
  }

  private impliedProduct(): "*" | undefined {
    const { kind, text, from, to } = this.next;
    if (kind !== "name" && kind !== "number" && !OPENING.includes(text)) return undefined;
    const before = this.tokens[this.position - 1];
    const left = this.source.slice(before.from, before.to);
    const right = kind === "symbol" ? bracketAt(this.source, from) : this.source.slice(from, to);
    let hint = `Write ${left}*${right}.`;
    if (before.kind === "number" && kind === "number") hint += " A number has no spaces or separators.";
    if (before.kind === "name" && text === "(" && this.tokens[this.position + 1].text === "t") {
      hint = `For its value now write ${left}, and for an earlier one delay(${left}, lag).`;
    }
    this.report("implied-product", this.next, "an operator is missing", hint);
    return "*";
  }

  /** Every recursion passes through here. The exponent is itself signed, so `^` groups to the right. */
  private signed(): Expression {
    if (++this.nesting > LIMITS.nesting) this.failOver("levels of nesting", LIMITS.nesting);
    const sign = this.accept("+", "-");
    let value = sign ? this.signed() : this.atom();
    if (sign === "-") value = { kind: "negate", operand: value };
    if (!sign && this.accept(RAISED)) value = binary("^", value, this.atom());
    if (!sign && this.accept("^")) value = binary("^", value, this.signed());
    this.nesting--;
    return value;
  }

  private atom(): Expression {
    const token = this.next;
    const bracket = this.accept(...OPENING);
    if (bracket) {
      const inner = this.sum();
      if (this.next.kind === "end") this.fail(`this "${bracket}" is never closed`, undefined, token);
      this.expect(CLOSING[OPENING.indexOf(bracket)]);
      return inner;
    }
    if (token.kind !== "name" && token.kind !== "number") this.unexpected("a number or a name");
    this.position++;
    if (token.kind === "name") return this.nameOrCall(token);
    const value = Number(token.text);
    if (value === Infinity) this.fail("this number is too large", undefined, token, "bad-value");
    return { kind: "number", value };
  }

  private nameOrCall(token: Token): Expression {
    const declared = this.scope.find(token.text);
    const text = token.text.normalize("NFKC");
    const called = (declared ? undefined : ALIASES.get(text)) ?? text;
    const isFunction = FUNCTIONS.includes(called);
    if (isFunction && this.accept("(")) return this.call(called, token);
    if (declared) return { kind: "name", name: this.use(declared, token) };
    if (plainSpelling(text) === "pi" && !text.includes("_")) return { kind: "pi" };
    if (text === "t") {
      if (this.reach !== "constant") return { kind: "time" };
      this.report("out-of-reach", token, "only parameters can be used here, not the time t");
    } else if (isFunction) this.fail(`${text} needs brackets`, `Write ${called}(...).`, token);
    else if (this.next.text === "(") {
      this.fail(
        `unknown function ${show(token.text)}`,
        hintForCall(text, FUNCTIONS, this.scope),
        token,
        "unknown-name",
      );
    } else this.report("unknown-name", token, `unknown name ${show(token.text)}`, hintForName(token.text, this.scope));
    return UNREADABLE;
  }

  private use(name: string, token: Token): string {
    const kind = this.scope.kinds.get(name);
    if (kind === "parameter" || this.reach === "run") this.references.push({ name, place: this.placeOf(token) });
    else {
      const message = `only parameters${this.reach === "time" ? " and t" : ""} can be used here, not the ${kind} "${name}"`;
      this.report("out-of-reach", token, message, "A constant that several places share belongs under parameters.");
    }
    return name;
  }

  private call(name: string, token: Token): Expression {
    if (name === "delay") return this.delay(token);
    const conditions = name === "if" ? this.comparisons() : [];
    if (conditions.length > 1) this.fail("if takes one comparison", hintForSymbol("&"), token);
    if (name === "if") this.expect(",");
    const args = [this.sum()];
    while (this.accept(",")) args.push(this.sum());
    this.expect(")");
    if (args.length > LIMITS.arguments) this.failOver("arguments", LIMITS.arguments);
    const open = name === "min" || name === "max";
    const wanted = open || name === "pow" || name === "if" ? 2 : 1;
    if (open ? args.length < wanted : args.length !== wanted) {
      const usage = name === "if" ? "a < b, x, y" : open ? "x, y, ..." : wanted > 1 ? "x, y" : "x";
      this.fail(`wrong number of arguments to ${name}`, `Write ${name}(${usage}).`, token, "bad-call");
    }
    if (name !== "if") return { kind: "call", name: name as FunctionName, args };
    const [{ operator, left, right }] = conditions;
    return { kind: "if", condition: { operator, left, right }, whenTrue: args[0], whenFalse: args[1] };
  }

  private delay(token: Token): Expression {
    const before = this.problems.length;
    const subject = this.next;
    const delayed = this.sum();
    const name = delayed.kind === "name" ? delayed.name : "";
    const kind = this.scope.kinds.get(name);
    const usage = "Write delay(X, lag), for each state or control in turn.";
    if (kind !== "state" && kind !== "control" && this.problems.length === before) {
      this.report("bad-call", subject, "only a state or a control can be delayed", usage);
    }
    if (!this.accept(",")) this.fail("delay needs a lag", usage, token, "bad-call");
    const place = this.placeOf(this.next);
    const lag = this.constant();
    this.expect(")");
    if (this.problems.length > before) return UNREADABLE;
    this.references.push({ name, place: this.placeOf(subject), lag: { value: lag, place } });
    return { kind: "delay", name, lag };
  }

  private unexpected(wanted?: string): never {
    const { kind, text, from, to } = this.next;
    const found = kind === "end" ? "the end" : show(this.source.slice(from, to));
    this.fail(wanted ? `expected ${wanted}, not ${found}` : `unexpected ${found}`, hintForSymbol(text));
  }

  private failOver(what: string, limit: number): never {
    this.fail(overLimit(what, limit).message, undefined, this.next, "limit");
  }

  private placeOf(token: Token): Place {
    return { path: this.path, source: this.source, column: token.from + 1 };
  }

  private report(code: string, token: Token, message: string, hint?: string): void {
    if (this.problems.push({ code, message, hint, ...this.placeOf(token) }) >= LIMITS.problems) throw ABANDON;
  }
}

function binary(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  return { kind: "binary", operator, left, right };
}
