import { gradient } from "./derivatives.js";
import type { Graph, Node } from "./graph.js";

/** The nodes that change during a run and that `roots` need, down to `symbols`. */
export function varyingNodes(graph: Graph, roots: readonly Node[], symbols: readonly Node[]): Node[] {
  const leaves = new Set(symbols);
  const isFixed = (node: Node): boolean => graph.nodes[node].fixed;
  return graph.reachable(roots, (node) => leaves.has(node) || isFixed(node)).filter((node) => !isFixed(node));
}

export function dependsOnlyOn(graph: Graph, roots: readonly Node[], symbols: readonly Node[]): boolean {
  return varyingNodes(graph, roots, symbols).every((node) => graph.nodes[node].op !== "input");
}

/** If `node` is `offset + slope * variable` with both fixed, those and the value of `variable` at which it is 0. */
export function lineIn(
  graph: Graph,
  node: Node,
  variable: Node,
): { offset: Node; slope: Node; root: Node } | undefined {
  const parts = varyingNodes(graph, [node], [variable]).filter((part) => part !== variable);
  if (
    graph.nodes[node].fixed ||
    parts.some((part) => !["add", "sub", "neg", "mul", "div"].includes(graph.nodes[part].op))
  )
    return undefined;
  const [slope] = gradient(graph, node, [variable]);
  if (!graph.nodes[slope].fixed) return undefined;
  const atZero = new Map([[variable, graph.zero]]);
  for (const part of parts) {
    const { op, args } = graph.nodes[part];
    atZero.set(part, graph.apply(op as "add", ...args.map((arg) => atZero.get(arg) ?? arg)));
  }
  const offset = atZero.get(node) as Node;
  return { offset, slope, root: graph.neg(graph.div(offset, slope)) };
}
