import type { Graph, Node } from "./graph.js";
import { OPERATIONS, type OperationData, type Term } from "./operations.js";

/**
 * Reverse mode: the derivative of the sum of `weights[i] * outputs[i]`, weights held constant, by each of `variables`.
 * A variable may be an inner node, which is then treated as independent.
 *
 * Terms carry the condition of the branch that they came through, and are masked only where branches meet.
 * Masking the seed would not do: in a branch that is not taken, 0 times an infinite partial is NaN.
 */
export function pullBack(
  graph: Graph,
  outputs: readonly Node[],
  weights: readonly Node[],
  variables: readonly Node[],
): Node[] {
  const independent = new Set(variables);
  const order = graph.reachable(outputs, (node) => independent.has(node));
  const active = new Set(variables);
  // Callbacks and indices rather than iterators, which are slow in the one cold run that most models get.
  order.forEach((node) => {
    if (graph.nodes[node].args.some(active.has, active) && ruleOf(graph, node)) active.add(node);
  });

  const terms = new Map<Node, Term[]>();
  const contribute = (node: Node, term: Term): void => {
    if (term.value === graph.zero) return;
    if (!terms.get(node)?.push(term)) terms.set(node, [term]);
  };
  outputs.forEach((output, i) => {
    if (active.has(output)) contribute(output, { value: weights[i] });
  });

  for (let i = order.length - 1; i >= 0; i--) {
    const node = order[i];
    const received = terms.get(node);
    if (!received || independent.has(node)) continue;
    const { value, when } = total(graph, received);
    const { args } = graph.nodes[node];
    const { 0: a, 1: b, 2: c } = args;
    const chain = ruleOf(graph, node);
    for (let position = 0; position < args.length; position++) {
      if (!chain || !active.has(args[position])) continue;
      const term = chain({ graph, y: node, a, b, c, position, seed: value });
      contribute(args[position], { value: term.value, when: both(graph, when, term.when) });
    }
  }
  return variables.map((variable) => masked(graph, total(graph, terms.get(variable) ?? [])));
}

/** The partial derivatives of `output`. One that is identically zero is `graph.zero`. */
export function gradient(graph: Graph, output: Node, variables: readonly Node[]): Node[] {
  return pullBack(graph, [output], [graph.one], variables);
}

function masked(graph: Graph, { value, when }: Term): Node {
  if (when === undefined) return value;
  const { op, args } = graph.nodes[when];
  return op === "not" ? graph.select(args[0], graph.zero, value) : graph.select(when, value, graph.zero);
}

/** Two negations become one, which `masked` then has for nothing. */
function both(graph: Graph, a: Node | undefined, b: Node | undefined): Node | undefined {
  if (a === undefined || b === undefined) return a ?? b;
  const [first, second] = [graph.nodes[a], graph.nodes[b]];
  if (first.op !== "not" || second.op !== "not") return graph.apply("and", a, b);
  return graph.apply("not", graph.apply("or", first.args[0], second.args[0]));
}

function total(graph: Graph, terms: readonly Term[]): Term {
  if (terms.length <= 1) return terms[0] ?? { value: graph.zero };
  const byCondition = new Map<Node | undefined, Node>();
  for (const { value, when } of terms) byCondition.set(when, graph.add(byCondition.get(when) ?? graph.zero, value));
  const groups = [...byCondition].map(([when, value]): Term => ({ value, when }));
  return groups.reduce((a, b) => ({
    value: graph.add(masked(graph, a), masked(graph, b)),
    when: a.when === undefined || b.when === undefined ? undefined : graph.apply("or", a.when, b.when),
  }));
}

function ruleOf(graph: Graph, node: Node): OperationData["chain"] {
  const { op } = graph.nodes[node];
  return op === "constant" || op === "input" ? null : OPERATIONS[op].chain;
}
