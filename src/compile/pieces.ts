// Splits a long routine into functions that engines compile in time linear in its length.
import type { Graph, Node } from "./graph.js";
import { isKeptOnceLoaded, operandsOf, type Schedule, type Step } from "./schedule.js";

/** Some consecutive steps, for one pair of lanes. Values pass between pieces through numbered globals. */
export interface Piece {
  readonly steps: readonly Step[];
  /** The values that it takes from earlier pieces. */
  readonly takes: ReadonlyMap<Node, number>;
  /** The values that it leaves for later ones. */
  readonly leaves: ReadonlyMap<Node, number>;
}

/** V8's optimiser takes more than linear time and memory over a longer function. */
const STEPS_IN_A_PIECE = 1000;
/** Up to here, one loop with its values in registers is worth its compilation. */
const LONGEST_WHOLE = 3000;

export function needsSplitting({ invariant, steps }: Schedule): boolean {
  return invariant.length + steps.length > LONGEST_WHOLE;
}

export function split(graph: Graph, schedule: Schedule): Piece[] {
  // Literals and scalar parameters are made afresh wherever they are needed.
  const isLeaf = (node: Node): boolean => graph.nodes[node].args.length === 0;
  const isPassed = (node: Node): boolean => (schedule.loads.has(node) ? isKeptOnceLoaded(graph, node) : !isLeaf(node));
  const invariant = schedule.invariant.filter(isPassed).map((node): Step => ({ kind: "compute", node }));
  const all = invariant.concat(schedule.steps);
  const pieceOf = (step: number): number => Math.floor(step / STEPS_IN_A_PIECE);
  const lastPiece = new Int32Array(graph.nodes.length);
  for (const [i, step] of all.entries()) for (const node of operandsOf(graph, step)) lastPiece[node] = pieceOf(i);

  const pieces: Piece[] = [];
  const globalOf = new Map<Node, number>();
  const free: number[] = [];
  for (let first = 0; first < all.length; first += STEPS_IN_A_PIECE) {
    const steps = all.slice(first, first + STEPS_IN_A_PIECE);
    const [takes, leaves] = [new Map<Node, number>(), new Map<Node, number>()];
    const meet = (node: Node): void => {
      if (leaves.has(node) || !isPassed(node)) return;
      if (globalOf.has(node)) takes.set(node, globalOf.get(node) as number);
      else if (lastPiece[node] > pieces.length) {
        globalOf.set(node, free.pop() ?? globalOf.size);
        leaves.set(node, globalOf.get(node) as number);
      }
    };
    for (const step of steps) {
      operandsOf(graph, step).forEach(meet);
      if (step.kind === "compute") meet(step.node);
    }
    for (const [node, global] of takes) {
      if (lastPiece[node] > pieces.length) continue;
      globalOf.delete(node);
      free.push(global);
    }
    pieces.push({ steps, takes, leaves });
  }
  return pieces;
}
