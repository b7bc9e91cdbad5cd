import { Trait } from "../layout/index.js";
import { ELEMENTARY, isElementary, turnsAtZero } from "../model/functions.js";
import { rootOf, varyingNodes } from "./dependence.js";
import type { Graph, Node } from "./graph.js";
import type { Stage } from "./stage.js";

/** Whether the operation can turn positive arguments into zero. */
function mayBeZero(op: string): boolean {
  return isElementary(op)
    ? ELEMENTARY[op].form === "periodic" || "domain" in ELEMENTARY[op]
    : ["sub", "neg", "lookup"].includes(op);
}

/** A domain that ends above ends with an infinite slope, as that of asin does. */
function endsAbove(op: string): boolean {
  return isElementary(op) && Number.isFinite(ELEMENTARY[op].domain?.[1]);
}

function partsOf(graph: Graph, stage: Stage, roots: readonly Node[]): Node[] {
  return varyingNodes(graph, roots, [stage.time, ...stage.states, ...stage.controls]);
}

/** What the kernel must allow for in these expressions, as `Trait` flags. Conditions report their own, to the stage. */
export function traitsOf(graph: Graph, stage: Stage, expressions: readonly Node[]): number {
  // What is built from a part that may pass through zero. Arguments come before their users.
  const mayVanish = new Set([stage.time, ...stage.controls]);
  const states = new Set(stage.states);
  let traits = 0;
  for (const node of partsOf(graph, stage, expressions)) {
    const { op, args } = graph.nodes[node];
    if (!states.has(node) && (mayBeZero(op) || args.some(mayVanish.has, mayVanish))) mayVanish.add(node);
    if (node === stage.time) traits |= Trait.Forced;
    else if (op === "abs" || op === "min" || op === "max" || endsAbove(op)) traits |= Trait.Rough;
    else if (op === "sqrt" || op === "pow") traits |= mayVanish.has(args[0]) ? Trait.Rough : Trait.Rooted;
  }
  return traits;
}

/** The times about which a forcing term may be a narrow pulse or have a corner, as `abs(t - 3)` has at 3. */
export function landmarksOf(graph: Graph, stage: Stage, expressions: readonly Node[]): Node[] {
  const parts = partsOf(graph, stage, expressions);
  if (!parts.includes(stage.time)) return [];
  const roots = parts.flatMap((node) => {
    const { op, args } = graph.nodes[node];
    const isCorner = op === "min" || op === "max";
    if (!(isCorner || op === "abs" || turnsAtZero(op) || (op === "mul" && args[0] === args[1]))) return [];
    return rootOf(graph, isCorner ? graph.sub(args[0], args[1]) : args[0], stage.time) ?? [];
  });
  return [...new Set(roots)];
}

/** The largest parts of these expressions that change with time and with nothing else. */
export function forcingOf(graph: Graph, stage: Stage, expressions: readonly Node[]): Node[] {
  const ofTime = new Set([stage.time]);
  const steady = new Set([stage.middle]);
  const largest = new Set<Node>();
  for (const node of varyingNodes(graph, expressions, [stage.time, stage.middle, ...stage.states, ...stage.controls])) {
    const { args } = graph.nodes[node];
    const varying = args.filter((arg) => !graph.nodes[arg].fixed && !steady.has(arg));
    if (args.length === 0 || node === stage.time || node === stage.middle) continue;
    if (varying.length === 0) steady.add(node);
    else if (varying.every((arg) => ofTime.has(arg))) ofTime.add(node);
    else for (const arg of varying) largest.add(arg);
  }
  return [...largest, ...expressions].filter((node) => ofTime.has(node));
}
