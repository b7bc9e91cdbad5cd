/** The syntax tree of the expression language. Every name in a checked tree is declared by its model. */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  /** A state, parameter, control or definition. */
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "time" }
  | { readonly kind: "pi" }
  | { readonly kind: "negate"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** `min` and `max` take two or more arguments, `pow` two, the rest one. */
  | { readonly kind: "call"; readonly name: FunctionName; readonly args: readonly Expression[] }
  | {
      readonly kind: "if";
      readonly condition: Comparison;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  /** `name` is a state or control; `lag` depends on parameters alone. */
  | { readonly kind: "delay"; readonly name: string; readonly lag: Expression };

export type BinaryOperator = "+" | "-" | "*" | "/" | "^";
export type FunctionName = "exp" | "log" | "sqrt" | "abs" | "sin" | "cos" | "tan" | "tanh" | "min" | "max" | "pow";

export interface Comparison {
  readonly operator: "<" | "<=" | ">" | ">=" | "=" | "!=";
  readonly left: Expression;
  readonly right: Expression;
}

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "negate":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "call":
      return expression.args;
    case "if":
      return [expression.condition.left, expression.condition.right, expression.whenTrue, expression.whenFalse];
    case "delay":
      return [expression.lag];
    default:
      return [];
  }
}

/** The names that stand in the expressions themselves, with no definition written out. */
export function namesIn(expressions: readonly (Expression | undefined)[]): Set<string> {
  const pending = expressions.filter((expression) => expression !== undefined);
  for (const expression of pending) pending.push(...childrenOf(expression));
  return new Set(pending.flatMap((expression) => (expression.kind === "name" ? expression.name : [])));
}
