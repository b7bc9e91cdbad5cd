import { readdirSync } from "node:fs";
import { InputError } from "../../src/errors.js";

export const modelFiles = ["papers", "problems"].flatMap((folder) =>
  readdirSync(`test/fixtures/${folder}`)
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => `test/fixtures/${folder}/${name}`),
);

/** The `InputError` that `action` must throw. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("the input was accepted");
}

export const logistic = (changes = {}) => ({
  states: { X: 10 },
  parameters: { r: 0.5, K: 100 },
  equations: { X: "r*X*(1 - X/K)" },
  time: { end: 5 },
  ...changes,
});

/** A tree with every bracket written out. */
export function written(tree) {
  switch (tree.kind) {
    case "number":
      return String(tree.value);
    case "name":
      return tree.name;
    case "negate":
      return `(-${written(tree.operand)})`;
    case "binary":
      return `(${written(tree.left)}${tree.operator}${written(tree.right)})`;
    case "call":
      return `${tree.name}(${tree.args.map(written)})`;
    case "if": {
      const { left, operator, right } = tree.condition;
      return `if(${written(left)}${operator}${written(right)},${written(tree.whenTrue)},${written(tree.whenFalse)})`;
    }
    case "delay":
      return `delay(${tree.name},${written(tree.lag)})`;
    default:
      return tree.kind === "time" ? "t" : "π";
  }
}
