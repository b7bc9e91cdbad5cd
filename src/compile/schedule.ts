// Puts a routine's operations in an order that keeps few values in registers at once.
import type { Pointer, Routine } from "./emit.js";
import type { Graph, Node } from "./graph.js";

/** A slot of the block that a routine's parameter points at. Parameter 0 is the number of pairs. */
export interface Address {
  readonly parameter: number;
  readonly slot: number;
}

export type Step =
  | { readonly kind: "compute"; readonly node: Node }
  | { readonly kind: "store"; readonly node: Node; readonly to: Address; readonly merge: Pointer["merge"] }
  /** Stores a value where nothing reads it: see `LOADS_BETWEEN_STORES`. */
  | { readonly kind: "park"; readonly node: Node };

/** Every node that a step needs is in `loads`, or is computed by an earlier step. */
export interface Schedule {
  /** What depends on scalar parameters and literals alone, and so may come before the loop over pairs. */
  readonly invariant: readonly Node[];
  readonly steps: readonly Step[];
  readonly loads: ReadonlyMap<Node, Address>;
  /** The number of each scalar parameter. Computing its node copies it to both lanes. */
  readonly scalars: ReadonlyMap<Node, number>;
}

/**
 * V8 keeps loads where they are written but puts off arithmetic until a store needs it, so a long expression would load
 * all its operands first and spill them. After this many loads, the partial results are parked.
 */
const LOADS_BETWEEN_STORES = 10;

export function schedule(graph: Graph, { parameters }: Routine): Schedule {
  const loads = new Map<Node, Address>();
  const scalars = new Map<Node, number>();
  const stores: Step[] = [];
  for (const [i, given] of parameters.entries()) {
    const parameter = i + 1;
    if (typeof given === "number") {
      scalars.set(given, parameter);
      continue;
    }
    const { reads, writes, merge } = given;
    reads?.forEach((node, slot) => {
      if (node !== undefined) loads.set(node, { parameter, slot });
    });
    writes?.forEach((node, slot) => {
      if (node === undefined || (merge && node === graph.zero)) return;
      stores.push({ kind: "store", node, to: { parameter, slot }, merge });
    });
  }
  const invariant = new Set<Node>();
  const outputs = stores.map(({ node }) => node);
  for (const node of graph.reachable(outputs, (other) => loads.has(other))) {
    if (loads.has(node)) continue;
    const { op, args } = graph.nodes[node];
    if (op === "input" && !scalars.has(node)) throw new Error("A routine uses an input that it is not given.");
    if (args.every(invariant.has, invariant)) invariant.add(node);
  }
  return { invariant: [...invariant], steps: order(graph, stores, loads, invariant), loads, scalars };
}

/** Depth first, and the deeper operand before the other, which keeps the fewest values waiting (Sethi and Ullman). */
function order(graph: Graph, stores: readonly Step[], loads: Schedule["loads"], invariant: ReadonlySet<Node>): Step[] {
  const { nodes } = graph;
  const [PENDING, IN_MEMORY, IN_REGISTER] = [0, 1, 2];
  const place = new Uint8Array(nodes.length);
  for (const node of loads.keys()) place[node] = IN_MEMORY;
  for (const node of invariant) place[node] = IN_REGISTER;
  const steps: Step[] = [];
  for (const store of stores) {
    const waiting: Node[] = [];
    let recentLoads = 0;
    for (const path = place[store.node] === PENDING ? [store.node] : []; path.length > 0; ) {
      const node = path[path.length - 1];
      const { args } = nodes[node];
      let next = -1;
      for (const arg of args)
        if (place[arg] === PENDING && (next < 0 || nodes[arg].depth > nodes[next].depth)) next = arg;
      if (next >= 0) {
        path.push(next);
        continue;
      }
      for (const arg of args) {
        if (place[arg] !== IN_MEMORY) continue;
        recentLoads++;
        if (isKeptOnceLoaded(graph, arg)) place[arg] = IN_REGISTER;
      }
      steps.push({ kind: "compute", node });
      place[node] = IN_REGISTER;
      path.pop();
      while (args.includes(waiting[waiting.length - 1])) waiting.pop();
      waiting.push(node);
      if (recentLoads < LOADS_BETWEEN_STORES || path.length === 0) continue;
      recentLoads = 0;
      for (const partial of waiting.splice(0)) steps.push({ kind: "park", node: partial });
    }
    steps.push(store);
  }
  return steps;
}

/** Constants are loaded afresh at each use, which is cheaper than keeping them in registers and spilling. */
export function isKeptOnceLoaded(graph: Graph, node: Node): boolean {
  return !graph.nodes[node].fixed;
}

export function operandsOf(graph: Graph, { kind, node }: Step): readonly Node[] {
  return kind === "compute" ? graph.nodes[node].args : [node];
}
