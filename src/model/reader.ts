import type { Problem } from "../errors.js";
import { type Entry, itemOf } from "./entries.js";
import { type Condition, childrenOf, type Expression, numeral, sidesOf } from "./expression.js";
import { LIMITS, overLimit } from "./limits.js";
import { type Context, Parser, type Reference, UNREADABLE } from "./parser.js";
import type { IndexValues, Reach, Scope } from "./scope.js";
import { combinationsOf, freeIndicesIn } from "./subscripts.js";
import type { CheckedConstraint, Formula, NamedExpression, NamedMeasure } from "./types.js";

/** The number of levels in a tree, found without recursion. */
function heightOf(roots: readonly Expression[]): number {
  let height = 0;
  for (let level = roots; level.length > 0; level = level.flatMap(childrenOf)) height++;
  return height;
}

/** What a rule made of a text, and the names that it met. */
export interface Reading<T> {
  readonly value: T;
  readonly references: readonly Reference[];
}

const NOT_READ: Reading<Expression> = { value: UNREADABLE, references: [] };

/** Reads the formulas of one model, and keeps track of the names that each uses. */
export class FormulaReader implements Context {
  /** By the path of the formula, for all of its elements together. */
  readonly references = new Map<string, Reference[]>();
  readonly warnings: string[] = [];
  terms = 0;
  readonly measures = new Map<string, NamedMeasure>();
  private readonly parsers = new Map<string, Parser>();
  /** The paths with a problem, which their further elements would only repeat. */
  private readonly faulty = new Set<string | undefined>();

  constructor(
    readonly scope: Scope,
    readonly problems: Problem[],
  ) {}

  expression(formula: Formula, path: string, reach: Reach): Expression {
    return this.element({ value: formula, path }, reach);
  }

  optional(formula: Formula | undefined, path: string, reach: Reach): Expression | undefined {
    return formula === undefined ? undefined : this.expression(formula, path, reach);
  }

  /** The formula of one element of an indexed key, or of a plain key. */
  element(entry: Entry, reach: Reach): Expression {
    const { value, references } = this.unmeasured(entry, reach);
    return this.depthOf([value], references, entry.path) > 0 ? value : UNREADABLE;
  }

  optionalElement(entry: Entry | undefined, reach: Reach): Expression | undefined {
    return entry?.value === undefined ? undefined : this.element(entry, reach);
  }

  condition(text: string, path: string): Condition {
    const found = this.parse(text, path, "run", (parser) => parser.condition());
    const isRead = found && this.depthOf(sidesOf(found.value), found.references, path) > 0;
    return isRead ? found.value : { operator: "<", left: UNREADABLE, right: UNREADABLE };
  }

  /**
   * One for each value of the text's free indices.
   * A strict inequality is read as its closed form: an optimum on the boundary has no other meaning.
   */
  constraints(text: string, path: string, reach: Reach): CheckedConstraint[] {
    const free = freeIndicesIn(this.parserFor(text, path, reach).tokens, this.scope.indices);
    const constraints: CheckedConstraint[] = [];
    for (const values of combinationsOf(free)) {
      const indices = new Map(free.map(({ name }, i) => [name, values[i]]));
      const found = this.parse(text, path, reach, (parser) => parser.comparisons(), indices);
      if (!found) return [];
      if (found.value.some(({ operator }) => operator === "!=")) {
        this.report({ code: "syntax", path, message: "a constraint takes =, <= or >=, not !=" });
      }
      const sides = found.value.flatMap(({ left, right }) => [left, right]);
      if (this.depthOf(sides, found.references, path) === 0) return [];
      const where = free.map(({ name, labels }, i) => `${name} = ${labels[values[i] - 1]}`).join(", ");
      for (const one of found.value) {
        const operator = one.operator.replace(/^[<>]$/, "$&=") as "=";
        constraints.push({ ...one, operator, ...(where && { text: `${one.text} for ${where}`, indices }) });
      }
    }
    return constraints;
  }

  /** Reads formulas that may use each other. Returns them so that each comes after those that it uses. */
  ordered(entries: ReadonlyMap<string, Entry>, reach: Reach): NamedExpression[] {
    const readings = new Map(Array.from(entries, ([name, entry]) => [name, this.unmeasured(entry, reach)]));
    const sorted = new Map<string, Expression>();
    const trail = new Set<string>();
    const visit = (name: string): void => {
      const { path } = entries.get(name) as Entry;
      let { value, references } = readings.get(name) as Reading<Expression>;
      trail.add(name);
      for (const { name: used, place } of references) {
        if (!readings.has(used) || sorted.has(used)) continue;
        if (!trail.has(used) && trail.size <= LIMITS.depth) {
          visit(used);
          continue;
        }
        const cycle = [...trail].slice([...trail].indexOf(used));
        const message = `"${used}" is defined by itself: ${[...cycle, used].join(" -> ")}`;
        this.report(trail.has(used) ? { code: "circular", message, ...place } : tooDeep(path));
        value = UNREADABLE;
        break;
      }
      trail.delete(name);
      const depth = this.depthOf([value], references, path);
      this.scope.depths.set(name, depth + LIMITS.depthOfName);
      sorted.set(name, depth > 0 ? value : UNREADABLE);
    };
    for (const name of readings.keys()) if (!sorted.has(name)) visit(name);
    return Array.from(sorted, ([name, value]) => ({ name, value }));
  }

  /** Returns nothing after a problem. */
  parse<T>(
    text: string,
    path: string,
    reach: Reach,
    rule: (parser: Parser) => T,
    indices?: IndexValues,
  ): Reading<T> | undefined {
    if (this.faulty.has(path)) return undefined;
    const before = this.problems.length;
    const parser = this.parserFor(text, path, reach);
    const value = parser.read(() => rule(parser), indices);
    for (const reference of parser.references) this.references.get(path)?.push(reference);
    if (value !== undefined && this.problems.length === before) return { value, references: parser.references };
    this.faulty.add(path);
    return undefined;
  }

  /** An upper bound on the depth of trees with their definitions written out, or 0 if that is over the limit. */
  depthOf(trees: readonly Expression[], references: readonly Reference[], path: string): number {
    let below = 0;
    for (const { name } of references) below = Math.max(below, this.scope.depths.get(name) ?? 0);
    const depth = heightOf(trees) + below;
    if (depth <= LIMITS.depth) return depth;
    this.report(tooDeep(path));
    return 0;
  }

  private report(problem: Problem): void {
    if (!this.faulty.has(problem.path)) this.problems.push(problem);
    this.faulty.add(problem.path);
  }

  private parserFor(text: string, path: string, reach: Reach): Parser {
    let parser = this.parsers.get(path);
    if (parser) return parser;
    parser = new Parser(text, path, this, reach);
    this.parsers.set(path, parser);
    this.references.set(path, []);
    const doubtful = text.includes("·") && /(?<![\p{L}\p{N}._^])\d+·\d+(?![\p{N}.^⁻]|\*\*)/u.exec(text);
    if (doubtful) this.warnings.push(`${path}: ${doubtful[0]} is read as a product, not as a decimal`);
    return parser;
  }

  private unmeasured(entry: Entry, reach: Reach): Reading<Expression> {
    const item = itemOf(entry, this.scope);
    if ("code" in item) {
      this.report(item);
      return NOT_READ;
    }
    const { value, path, indices } = item;
    if (typeof value === "number") return { value: numeral(value), references: [] };
    return this.parse(value, path, reach, (parser) => parser.sum(), indices) ?? NOT_READ;
  }
}

function tooDeep(path: string): Problem {
  const hint = "Terms of a sum count, and so do the definitions that it uses. Bracket a long sum into groups.";
  return { ...overLimit("operations that wait on each other", LIMITS.depth, path), hint };
}
