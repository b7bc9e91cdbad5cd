import { childrenOf, type Expression } from "../model/expression.js";
import type { CheckedConstraint, CheckedModel } from "../model/types.js";
import { isIncreasing, type Range, type Ranges } from "./ranges.js";

// Which way a problem pushes each part of its expressions. A bound can stand in for a maximum only where it is pushed
// down on to it, which is the epigraph form of Boyd and Vandenberghe (Convex Optimization, 4.1.3). The rules are those
// of monotone composition.

export enum Push {
  Down = 1,
  Up = 2,
  Either = 3,
  /** The push may cease, as when a factor is 0 or a branch is not taken. */
  Wavering = 4,
}

/** An expression that the problem uses, and the `Push` flags on it. */
export type Root = readonly [Expression | undefined, number];

const reversed = (push: number): number => (push & Push.Wavering) | ((push & Push.Down) << 1) | ((push & Push.Up) >> 1);

/** The push on an operand by which the derivative lies in `slope`. */
function through(push: number, [low, high]: Range): number {
  const passed = (high > 0 ? push : 0) | (low < 0 ? reversed(push) : 0);
  return passed && low <= 0 && high >= 0 ? passed | Push.Wavering : passed;
}

export function objectivePush({ objective }: CheckedModel): number {
  return objective?.sense === "maximize" ? Push.Up : Push.Down;
}

/** A constraint pushes only while it binds. */
export function constraintRoots({ left, operator, right }: CheckedConstraint): Root[] {
  const push = Push.Wavering | (operator === "=" ? Push.Either : operator === "<=" ? Push.Down : Push.Up);
  return [
    [left, push],
    [right, reversed(push)],
  ];
}

/** The pushes on every part of the roots, and on every name in them. Definitions are followed. */
export function pressures(
  model: CheckedModel,
  ranges: Ranges,
  roots: readonly Root[],
): Map<Expression | string, number> {
  const definitions = new Map(model.definitions.map(({ name, value }) => [name, value]));
  const found = new Map<Expression | string, number>();
  const pending = [...roots];
  for (const [part, push] of pending) {
    if (!part) continue;
    const before = found.get(part);
    if (before !== undefined && (before | push) === before) continue;
    found.set(part, (before ?? 0) | push);
    if (part.kind !== "name") pending.push(...operandPushes(part, push, ranges));
    else {
      found.set(part.name, (found.get(part.name) ?? 0) | push);
      pending.push([definitions.get(part.name), push]);
    }
  }
  return found;
}

function operandPushes(part: Expression, push: number, ranges: Ranges): Root[] {
  const operands = childrenOf(part);
  const [a, b] = operands;
  const wavering = push && push | Push.Wavering;
  const unknown = push && Push.Either | Push.Wavering;
  const all = (each: number): Root[] => operands.map((operand) => [operand, each]);
  const pair = (first: number, second: number): Root[] => [
    [a, first],
    [b, second],
  ];
  switch (part.kind === "binary" ? part.operator : part.kind === "call" ? part.name : part.kind) {
    case "negate":
      return all(reversed(push));
    case "+":
      return all(push);
    case "-":
      return pair(push, reversed(push));
    case "*":
      return pair(through(push, ranges.of(b)), through(push, ranges.of(a)));
    case "/":
      return pair(through(push, ranges.of(b)), through(reversed(push), ranges.of(a)));
    case "^":
    case "pow":
      return pair(ranges.of(a)[0] >= 0 ? through(wavering, ranges.of(b)) : unknown, unknown);
    case "abs":
      return all(through(push, ranges.of(a)));
    case "min":
    case "max":
      return all(wavering);
    case "if":
      // The branches come after the sides of the condition.
      return operands.map((operand, i) => [operand, i < operands.length - 2 ? unknown : wavering]);
    default:
      return all(part.kind === "call" && isIncreasing(part.name) ? push : unknown);
  }
}
