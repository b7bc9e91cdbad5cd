import type { Node } from "../../src/compile/graph.js";
import type { Routine, System } from "./system.js";

export interface Language {
  assign(name: string, value: string): string;
  store(place: string, value: string): string;
  call(name: string): string;
  routine(name: string, inputs: readonly string[], body: readonly string[]): string;
}

const indented = (body: readonly string[]): string => body.map((line) => `    ${line}\n`).join("");

export const JAVASCRIPT: Language = {
  assign: (name, value) => `const ${name} = ${value};`,
  store: (place, value) => `${place} = ${value};`,
  call: (name) => `Math.${name}`,
  routine: (name, inputs, body) => `export function ${name}(${[...inputs, "out"].join(", ")}) {\n${indented(body)}}\n`,
};

/** `real` is a double or a vector of them, and `REAL` makes one of a number. */
export const C: Language = {
  assign: (name, value) => `const real ${name} = ${value};`,
  store: (place, value) => `${place} = ${/^\(?-?\d/.test(value) ? `REAL(${value})` : value};`,
  call: (name) => name,
  routine: (name, inputs, body) =>
    `static inline __attribute__((always_inline)) void ${name}` +
    `(${inputs.map((input) => `const real *${input}, `).join("")}real *restrict out) {\n${indented(body)}}\n`,
};

const INFIX: Readonly<Record<string, string>> = { add: "+", sub: "-", mul: "*", div: "/", less: "<", atMost: "<=" };
const CALLS = ["exp", "log", "pow", "sqrt", "sin", "cos", "tan", "tanh"];

export function literal(value: number): string {
  const text = Number.isInteger(value) && Math.abs(value) < 1e21 ? value.toFixed(1) : String(value);
  return value < 0 ? `(${text})` : text;
}

/** The terms that depend on the varied parameter alone: the entries of `c`. */
export function hoisted({ graph, routines }: System): Node[] {
  const outputs = Object.values(routines).flatMap((routine) => routine.outputs);
  const isFixed = (node: Node): boolean => graph.nodes[node].fixed;
  return graph.reachable(outputs, isFixed).filter((node) => isFixed(node) && graph.constantValue(node) === undefined);
}

/** Straight-line code for `outputs`, and what each is then called. `known` names the nodes that are at hand. */
export function straightLine(
  { graph }: System,
  language: Language,
  known: Iterable<readonly [Node, string]>,
  outputs: readonly Node[],
  prefix = "v",
): { lines: string[]; results: string[] } {
  const names = new Map(known);
  const lines: string[] = [];
  for (const node of graph.reachable(outputs, (node) => names.has(node))) {
    if (names.has(node)) continue;
    const { op, args, value } = graph.nodes[node];
    names.set(node, op === "constant" ? literal(value) : prefix + node);
    if (op !== "constant") lines.push(language.assign(prefix + node, formula(language, op, args.map(nameOf))));
  }
  return { lines, results: outputs.map(nameOf) };

  function nameOf(node: Node): string {
    return names.get(node) as string;
  }
}

function formula(language: Language, op: string, args: readonly string[]): string {
  if (op in INFIX) return args.join(` ${INFIX[op]} `);
  if (op === "neg") return `-${args[0]}`;
  if (op === "not") return `!${args[0]}`;
  if (op === "max") return `${args[0]} > ${args[1]} ? ${args[0]} : ${args[1]}`;
  if (op === "select") return `${args[0]} ? ${args[1]} : ${args[2]}`;
  if (CALLS.includes(op)) return `${language.call(op)}(${args.join(", ")})`;
  throw new Error(`The peers' code has no "${op}".`);
}

function printRoutine(system: System, language: Language, name: string, { inputs, outputs }: Routine): string {
  const known = Object.entries(inputs).flatMap(([array, nodes]) =>
    nodes.map((node, i) => [node, `${array}[${i}]`] as const),
  );
  const { lines, results } = straightLine(system, language, known, outputs);
  const stores = results.map((result, i) => language.store(`out[${i}]`, result));
  return language.routine(name, Object.keys(inputs), [...lines, ...stores]);
}

export function printSystem(system: System, language: Language): string {
  const c = hoisted(system);
  const routines = Object.entries(system.routines).map(([name, { inputs, outputs }]) =>
    printRoutine(system, language, name, { inputs: { ...inputs, c }, outputs }),
  );
  const setup = printRoutine(system, language, "setup", { inputs: { p: [system.parameter] }, outputs: c });
  return [setup, ...routines].join("\n");
}
