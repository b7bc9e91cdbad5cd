import type { Graph, Node } from "../../compile/graph.js";

/** A value as gains minus losses, neither of which is negative while the states are not. */
export type Balance = readonly [gains: Node, losses: Node];

/** Multiplies out sums and products just far enough to sort the terms of each output by sign. */
export function balances(graph: Graph, outputs: readonly Node[]): Balance[] {
  const { zero } = graph;
  const known = new Map<Node, Balance>();
  const of = (node: Node): Balance => known.get(node) as Balance;
  const times = (a: Node, b: Node): Node => (a === zero || b === zero ? zero : graph.mul(a, b));
  const bySign = (node: Node): Balance => [graph.apply("max", node, zero), graph.apply("max", graph.neg(node), zero)];
  const sum = (a: Balance, b: Balance): Balance => [graph.add(a[0], b[0]), graph.add(a[1], b[1])];
  const opposite = ([gains, losses]: Balance): Balance => [losses, gains];
  const product = (a: Balance, b: Balance): Balance =>
    sum([times(a[0], b[0]), times(a[0], b[1])], [times(a[1], b[1]), times(a[1], b[0])]);

  const split = (node: Node): Balance => {
    const { op, args, fixed } = graph.nodes[node];
    const [a, b, c] = args;
    if (fixed) return bySign(node);
    if (op === "add") return sum(of(a), of(b));
    if (op === "sub") return sum(of(a), opposite(of(b)));
    if (op === "neg") return opposite(of(a));
    if (op === "mul") return product(of(a), of(b));
    if (op === "div") return product(of(a), bySign(graph.div(graph.one, b)));
    if (op === "select") return [graph.select(a, of(b)[0], of(c)[0]), graph.select(a, of(b)[1], of(c)[1])];
    return ["input", "exp", "sqrt", "abs"].includes(op) ? [node, zero] : bySign(node);
  };
  for (const node of graph.reachable(outputs, (node) => graph.nodes[node].fixed)) known.set(node, split(node));
  return outputs.map(of);
}
