import type { Expression } from "../model/expression.js";
import type { FunctionName } from "../model/functions.js";

// Short ways to write the syntax trees that the rewrites add.

export const TIME: Expression = { kind: "time" };

export const named = (name: string): Expression => ({ kind: "name", name });

export const call = (name: FunctionName, ...args: Expression[]): Expression => ({ kind: "call", name, args });

export const negative = (operand: Expression): Expression => ({ kind: "negate", operand });

/** `after` from `time` on, and `before` until then. */
export function since(time: Expression, after: Expression, before: Expression): Expression {
  return { kind: "if", condition: { operator: ">=", left: TIME, right: time }, whenTrue: after, whenFalse: before };
}

/** The expressions of which a `max`, `min` or `abs` takes one; otherwise nothing. */
export function branchesOf(expression: Expression): readonly Expression[] | undefined {
  if (expression.kind !== "call") return undefined;
  const { name, args } = expression;
  return name === "abs" ? [args[0], negative(args[0])] : name === "max" || name === "min" ? args : undefined;
}
