import type { Problem } from "../errors.js";

/** Far above real use. Each keeps a mistaken or hostile input from exhausting the stack, memory or patience. */
export const LIMITS = {
  modelBytes: 1_000_000,
  tableBytes: 100_000_000,
  /** Of lists and mappings in a file. */
  fileNesting: 20,
  /** Keys, values, marks and blanks in a model file. A parameter takes about seven. */
  fileTokens: 200_000,
  aliases: 1000,
  /** Elements count one by one. */
  states: 5000,
  /** For anything but simulation, whose work alone can stay linear in the states. */
  coupledStates: 500,
  controls: 100,
  parameters: 100_000,
  definitions: 50_000,
  inputs: 1000,
  inputRows: 100_000,
  indices: 100,
  indexSize: 10_000,
  events: 1000,
  /** Listed one by one for an event. */
  eventTimes: 10_000,
  /** The numbers and names in all expressions, with indices written out. */
  terms: 1_000_000,
  expressionLength: 50_000,
  /** Of brackets, calls, signs and powers in one expression. */
  nesting: 100,
  /** Of a syntax tree with its definitions written out. Passes over trees may recurse this deep. */
  depth: 1000,
  /** What each step through a definition or parameter adds to the depth, as passes spend more stack there. */
  depthOfName: 3,
  arguments: 500,
  /** Joined by `and` or `or`. */
  conditions: 50,
  /** Problems listed in one error. */
  problems: 100,
} as const;

export function overLimit(what: string, limit: number, path?: string): Problem {
  return { code: "limit", path, message: `too many ${what}: the limit is ${limit}` };
}
