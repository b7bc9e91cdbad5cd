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

export function substitute(graph: Graph, node: Node, variable: Node, value: Node): Node {
  const replaced = new Map([[variable, value]]);
  for (const part of varyingNodes(graph, [node], [variable])) {
    const { op, args } = graph.nodes[part];
    if (part === variable || op === "input" || op === "constant") continue;
    replaced.set(part, graph.apply(op, ...args.map((arg) => replaced.get(arg) ?? arg)));
  }
  return replaced.get(node) ?? node;
}

/** Where `node` is 0, if it is linear in `variable` and depends on nothing else that varies. */
export function rootOf(graph: Graph, node: Node, variable: Node): Node | undefined {
  const isArithmetic = (part: Node): boolean =>
    part === variable || ["add", "sub", "neg", "mul", "div"].includes(graph.nodes[part].op);
  if (graph.nodes[node].fixed || !varyingNodes(graph, [node], [variable]).every(isArithmetic)) return undefined;
  const [slope] = gradient(graph, node, [variable]);
  return graph.nodes[slope].fixed
    ? graph.neg(graph.div(substitute(graph, node, variable, graph.zero), slope))
    : undefined;
}
