import type { Problem } from "../errors.js";

export function unknownName(name: string, known: readonly string[], path: string): Problem {
  return { code: "unknown-name", path, message: `unknown name "${name}"`, hint: `Known names: ${known.join(", ")}.` };
}
