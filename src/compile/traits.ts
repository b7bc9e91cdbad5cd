import { Trait } from "../layout/index.js";
import type { Graph, Node } from "./graph.js";
import type { Stage } from "./stage.js";

/** What the kernel must allow for in a model with these rates, as `Trait` flags. */
export function traitsOf(graph: Graph, stage: Stage, rates: readonly Node[]): number {
  const symbols = new Set([stage.time, ...stage.states, ...stage.controls]);
  const varying = (roots: readonly Node[]): Node[] =>
    graph
      .reachable(roots, (node) => symbols.has(node) || graph.nodes[node].fixed)
      .filter((node) => !graph.nodes[node].fixed);
  const staysPositive = (node: Node): boolean =>
    symbols.has(node)
      ? stage.states.includes(node)
      : !["sub", "neg", "sin", "cos", "log"].includes(graph.nodes[node].op);

  let { traits } = stage;
  for (const node of varying(rates)) {
    const { op, args } = graph.nodes[node];
    if (node === stage.time) traits |= Trait.Forced;
    else if (op === "abs" || op === "min" || op === "max") traits |= Trait.Rough;
    else if (op === "sqrt" || op === "pow")
      traits |= varying([args[0]]).every(staysPositive) ? Trait.Rooted : Trait.Rough;
  }
  return traits;
}

export function dependsOnTimeAlone(graph: Graph, stage: Stage, roots: readonly Node[]): boolean {
  return graph
    .reachable(roots, (node) => node === stage.time || graph.nodes[node].fixed)
    .every((node) => graph.nodes[node].op !== "input" || graph.nodes[node].fixed);
}
