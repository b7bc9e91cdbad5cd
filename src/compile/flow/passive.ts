import type { Graph, Node } from "../graph.js";
import { partialsOf, variablesIn } from "./jacobian.js";

/** A state that could fade by this many powers of e within the run goes far below what any number holds. */
const FADING = 2000;
/** It is followed down to this share of its peak. */
const DEPTH = 1e-15;
/** The search takes a time that grows with the square of the states. */
const MOST_STATES = 200;

/**
 * For each state, the share of its peak below which it need not be followed. That is 0 for a population, whose trough
 * decides its future. It is not for a dose or a toxicant that decays fast at a fixed rate and is fed only by others like
 * it: nothing can magnify its errors, and following each pulse down to 1e-280 would take most of the run's steps.
 */
export function depthsOf(
  graph: Graph,
  rates: readonly Node[],
  states: readonly Node[],
  lagged: readonly Node[],
  duration: Node,
): Node[] {
  const depths = states.map(() => graph.zero);
  if (states.length > MOST_STATES) return depths;
  const variables = new Map([...states, ...lagged].map((variable, i) => [variable, i]));
  const sources = states.map((state, i) => variablesIn(graph, rates[i], variables).filter((other) => other !== state));
  const passive = new Set<Node>();
  const waiting = new Set(states.keys());
  for (let before = Infinity; waiting.size < before; ) {
    before = waiting.size;
    for (const i of waiting) {
      if (!sources[i].every((source) => passive.has(source))) continue;
      waiting.delete(i);
      const slope = partialsOf(graph, rates[i], new Map([[states[i], i]]))[0]?.[1] ?? graph.zero;
      if (!graph.nodes[slope].fixed) continue;
      passive.add(states[i]);
      const fades = graph.apply("less", graph.mul(slope, duration), graph.constant(-FADING));
      depths[i] = graph.select(fades, graph.constant(DEPTH), graph.zero);
    }
  }
  return depths;
}
