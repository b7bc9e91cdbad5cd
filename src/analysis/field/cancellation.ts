import type { Graph, Node } from "../../compile/graph.js";
import { magnitudes } from "./magnitude.js";

/** Terms cancel when their sum is below this share of them. It allows for a double root, found to half the digits. */
const TOLERANCE = 1e-7;

/** Totals over the terms of a sum. A term is `solid` unless it is itself zero for a reason. */
interface Terms {
  readonly size: Node;
  readonly solidSum: Node;
  readonly solidSize: Node;
}

/**
 * For each output, the condition that it is zero for a reason: a factor of it is, or its terms cancel. Being small
 * beside its magnitude is not enough. At x = 1 the magnitude of (1 - x)*exp(y) - 5 dwarfs the 5, which nothing cancels.
 */
export function vanishing(graph: Graph, outputs: readonly Node[]): Node[] {
  const order = graph.reachable(outputs, (node) => graph.nodes[node].fixed);
  const conditions = new Map<Node, Node>();
  const sums = new Map<Node, Terms>();
  const vanishes = (node: Node): Node => conditions.get(node) as Node;
  const abs = (node: Node): Node => graph.apply("abs", node);
  const or = (a: Node, b: Node): Node => graph.apply("or", a, b);
  const isSmall = (value: Node, size: Node): Node =>
    graph.apply("atMost", abs(value), graph.mul(graph.constant(TOLERANCE), size));
  const termsOf = (node: Node): Terms => {
    const solid = graph.select(vanishes(node), graph.zero, node);
    return sums.get(node) ?? { size: abs(node), solidSum: solid, solidSize: abs(solid) };
  };
  const ofSum = (node: Node, first: Terms, second: Terms, op: "add" | "sub"): Node => {
    const terms = {
      size: graph.add(first.size, second.size),
      solidSum: graph[op](first.solidSum, second.solidSum),
      solidSize: graph.add(first.solidSize, second.solidSize),
    };
    sums.set(node, terms);
    return or(isSmall(node, terms.size), isSmall(terms.solidSum, terms.solidSize));
  };
  const condition = (node: Node): Node => {
    const { op, args, fixed } = graph.nodes[node];
    const [a, b, c] = args;
    if (fixed || op === "input") return graph.apply("equal", node, graph.zero);
    if (op === "add" || op === "sub") return ofSum(node, termsOf(a), termsOf(b), op);
    if (op === "mul") return or(vanishes(a), vanishes(b));
    if (op === "select") return graph.select(a, vanishes(b), vanishes(c));
    if (op === "min" || op === "max") return graph.select(graph.apply("equal", node, a), vanishes(a), vanishes(b));
    if (["neg", "div", "abs", "sqrt", "pow"].includes(op)) return or(vanishes(a), isSmall(node, graph.zero));
    return isSmall(node, op === "exp" ? graph.zero : magnitudes(graph, [node])[0]);
  };
  for (const node of order) conditions.set(node, condition(node));
  return outputs.map(vanishes);
}
