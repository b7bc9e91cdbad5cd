import type { Graph, Node } from "./graph.js";
import { OPERATIONS } from "./operations.js";

/** Returns the outputs in a buffer that the next call overwrites. */
export type Evaluator = (values: ArrayLike<number>) => Float64Array;

/** Evaluates graph nodes at single points, for checks and analyses. Time stepping uses emitted wasm instead. */
export function createEvaluator(graph: Graph, inputs: readonly Node[], outputs: readonly Node[]): Evaluator {
  const given = new Set(inputs);
  const registers = Float64Array.from(graph.nodes, (node) => node.value);
  const steps = graph
    .reachable(outputs, (node) => given.has(node))
    .flatMap((node) => {
      const { op, args } = graph.nodes[node];
      if (op === "constant" || op === "input" || given.has(node)) return [];
      const [a, b = a, c = a] = args;
      return [{ node, op, apply: OPERATIONS[op].evaluate, a, b, c }];
    });
  const results = new Float64Array(outputs.length);
  return (values) => {
    for (let i = 0; i < inputs.length; i++) registers[inputs[i]] = values[i];
    for (const { node, op, apply, a, b, c } of steps) {
      // The commonest operations skip the indirect call, which would box their operands.
      if (op === "mul") registers[node] = registers[a] * registers[b];
      else if (op === "add") registers[node] = registers[a] + registers[b];
      else if (op === "sub") registers[node] = registers[a] - registers[b];
      else registers[node] = apply(registers[a], registers[b], registers[c], graph.tables);
    }
    for (let i = 0; i < outputs.length; i++) results[i] = registers[outputs[i]];
    return results;
  };
}
