import type { Graph, Node } from "../../compile/graph.js";
import { slopeOf } from "../../compile/operations.js";
import { isElementary } from "../../model/functions.js";

/** Added to the magnitude of an exponential, so that its underflow to zero can be told from a true zero. */
export const UNDERFLOW = 1e-200;

/**
 * For each output, the size of the terms that were added and subtracted to make it. Rounding error is a few units in
 * the last place of this, so "zero" can be judged without knowing the model's units.
 */
export function magnitudes(graph: Graph, outputs: readonly Node[]): Node[] {
  const known = new Map<Node, Node>();
  const of = (node: Node): Node => known.get(node) as Node;
  for (const node of graph.reachable(outputs)) known.set(node, magnitude(graph, node, of));
  return outputs.map(of);
}

function magnitude(graph: Graph, node: Node, of: (node: Node) => Node): Node {
  const { op, args } = graph.nodes[node];
  const [a, b, c] = args;
  const size = (value: Node): Node => graph.apply("abs", value);
  if (op === "exp") return graph.add(graph.mul(node, graph.add(graph.one, of(a))), graph.constant(UNDERFLOW));
  // Its slope is infinite at zero, where a product such as x*log(x) must still have a magnitude.
  if (op === "log") return graph.add(size(node), graph.one);
  if (isElementary(op)) return graph.add(size(node), graph.mul(of(a), size(slopeOf(graph, op, a, node))));
  switch (op) {
    case "add":
    case "sub":
      return graph.add(of(a), of(b));
    case "mul":
      return graph.mul(of(a), of(b));
    case "div":
      return graph.div(of(a), size(b));
    case "neg":
    case "abs":
      return of(a);
    case "sqrt":
      return graph.apply("sqrt", of(a));
    case "pow":
      return graph.apply("max", size(node), graph.apply("pow", of(a), b));
    case "min":
    case "max":
      return graph.select(graph.apply("equal", node, a), of(a), of(b));
    case "select":
      return graph.select(a, of(b), of(c));
    case "constant":
    case "input":
    case "floor":
    case "lookup":
    case "lookupSlope":
    case "less":
    case "atMost":
    case "equal":
    case "bothZero":
    case "and":
    case "or":
    case "not":
      return size(node);
  }
}

/** A condition that holds where `outputs` may have a corner or a jump: at 0/0, or at a tie in abs, min, max or if. */
export function atCorner(graph: Graph, outputs: readonly Node[]): Node {
  const gaps: Node[] = [];
  const conditions: Node[] = [];
  for (const node of graph.reachable(outputs)) {
    const { op, args, fixed } = graph.nodes[node];
    if (fixed) continue;
    if (op === "bothZero") conditions.push(node);
    else if (op === "abs") gaps.push(args[0]);
    else if (op === "floor") gaps.push(fromWhole(graph, args[0]));
    else if (["min", "max", "less", "atMost", "equal"].includes(op)) gaps.push(graph.sub(args[0], args[1]));
  }
  for (const [i, size] of magnitudes(graph, gaps).entries()) {
    conditions.push(graph.apply("atMost", graph.apply("abs", gaps[i]), graph.mul(graph.constant(1e-10), size)));
  }
  return conditions.reduce((a, b) => graph.apply("or", a, b), graph.zero);
}

/** The differences between the two sides of the conditions on states in `outputs`, which may jump where one is zero. */
export function thresholdsOf(graph: Graph, outputs: readonly Node[]): Node[] {
  return graph.reachable(outputs).flatMap((node) => {
    const { op, args, fixed } = graph.nodes[node];
    if (fixed) return [];
    if (op === "floor") return fromWhole(graph, args[0]);
    return op === "less" || op === "atMost" ? graph.sub(args[0], args[1]) : [];
  });
}

function fromWhole(graph: Graph, value: Node): Node {
  return graph.sub(value, graph.apply("floor", graph.add(value, graph.constant(0.5))));
}
