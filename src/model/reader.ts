import type { Problem } from "../errors.js";
import { childrenOf, type Expression } from "./expression.js";
import { LIMITS, overLimit } from "./limits.js";
import { Parser, type Reference, UNREADABLE } from "./parser.js";
import type { Reach, Scope } from "./scope.js";
import type { CheckedConstraint, Formula, NamedExpression } from "./types.js";

/** The number of levels in a tree, found without recursion. */
function heightOf(roots: readonly Expression[]): number {
  let height = 0;
  for (let level = roots; level.length > 0; level = level.flatMap(childrenOf)) height++;
  return height;
}

/** Reads the formulas of one model, and keeps track of the names that each uses. */
export class FormulaReader {
  /** By the path of the formula. */
  readonly references = new Map<string, readonly Reference[]>();
  readonly warnings: string[] = [];

  constructor(
    readonly scope: Scope,
    readonly problems: Problem[],
  ) {}

  expression(formula: Formula, path: string, reach: Reach): Expression {
    const value = this.unmeasured(formula, path, reach);
    return this.depthOf([value], path) > 0 ? value : UNREADABLE;
  }

  optional(formula: Formula | undefined, path: string, reach: Reach): Expression | undefined {
    return formula === undefined ? undefined : this.expression(formula, path, reach);
  }

  /** A strict inequality is read as its closed form: an optimum on the boundary has no other meaning. */
  constraints(text: string, path: string): CheckedConstraint[] {
    const found = this.parse(text, path, "run", (parser) => parser.comparisons()) ?? [];
    if (found.some(({ operator }) => operator === "!=")) {
      this.problems.push({ code: "syntax", path, message: "a constraint takes =, <= or >=, not !=" });
    }
    const sides = found.flatMap(({ left, right }) => [left, right]);
    if (this.depthOf(sides, path) === 0) return [];
    return found.map((one) => ({ ...one, operator: one.operator.replace(/^[<>]$/, "$&=") as "=" }));
  }

  /** Reads formulas that may use each other. Returns them so that each comes after those that it uses. */
  ordered(formulas: Readonly<Record<string, Formula>>, section: string, reach: Reach): NamedExpression[] {
    const values = new Map<string, Expression>();
    for (const [name, formula] of Object.entries(formulas)) {
      values.set(name, this.unmeasured(formula, `${section}.${name}`, reach));
    }
    const sorted = new Map<string, Expression>();
    const trail = new Set<string>();
    const visit = (name: string): void => {
      const path = `${section}.${name}`;
      let value = values.get(name) as Expression;
      trail.add(name);
      for (const { name: used, place } of this.references.get(path) ?? []) {
        if (!values.has(used) || sorted.has(used)) continue;
        if (!trail.has(used) && trail.size <= LIMITS.depth) {
          visit(used);
          continue;
        }
        const cycle = [...trail].slice([...trail].indexOf(used));
        const message = `"${used}" is defined by itself: ${[...cycle, used].join(" -> ")}`;
        this.problems.push(trail.has(used) ? { code: "circular", message, ...place } : tooDeep(path));
        value = UNREADABLE;
        break;
      }
      trail.delete(name);
      const depth = this.depthOf([value], path);
      this.scope.depths.set(name, depth + LIMITS.depthOfName);
      sorted.set(name, depth > 0 ? value : UNREADABLE);
    };
    for (const name of values.keys()) if (!sorted.has(name)) visit(name);
    return Array.from(sorted, ([name, value]) => ({ name, value }));
  }

  parse<T>(text: string, path: string, reach: Reach, rule: (parser: Parser) => T): T | undefined {
    const parser = new Parser(text, path, this.scope, reach, this.problems);
    this.references.set(path, parser.references);
    const doubtful = text.includes("·") && /(?<![\p{L}\p{N}._^])\d+·\d+(?![\p{N}.^⁻]|\*\*)/u.exec(text);
    if (doubtful) this.warnings.push(`${path}: ${doubtful[0]} is read as a product, not as a decimal`);
    return parser.whole(() => rule(parser));
  }

  /** An upper bound on the depth of trees with their definitions written out, or 0 if that is over the limit. */
  depthOf(trees: readonly Expression[], path: string): number {
    let below = 0;
    for (const { name } of this.references.get(path) ?? []) below = Math.max(below, this.scope.depths.get(name) ?? 0);
    const depth = heightOf(trees) + below;
    if (depth <= LIMITS.depth) return depth;
    this.problems.push(tooDeep(path));
    return 0;
  }

  private unmeasured(formula: Formula, path: string, reach: Reach): Expression {
    if (typeof formula === "number") return { kind: "number", value: formula };
    const before = this.problems.length;
    const value = this.parse(formula, path, reach, (parser) => parser.sum());
    return value && this.problems.length === before ? value : UNREADABLE;
  }
}

function tooDeep(path: string): Problem {
  const hint = "Terms of a sum count, and so do the definitions that it uses. Bracket a long sum into groups.";
  return { ...overLimit("operations that wait on each other", LIMITS.depth, path), hint };
}
