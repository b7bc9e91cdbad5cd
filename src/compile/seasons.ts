import { substitute } from "./dependence.js";
import type { Routine } from "./emit.js";
import { clockRoutines } from "./flow/clocks.js";
import { Switches } from "./flow/switches.js";
import type { Graph, Node } from "./graph.js";
import type { Stage } from "./stage.js";
import { forcingOf } from "./traits.js";

/**
 * The clocks from which the grid kernel lists its breakpoints, and each one's `Switch` flags: those of the stage's
 * conditions on time, and of the corners and pulses in the forcing of `dynamics`.
 */
export function seasonsOf(
  graph: Graph,
  stage: Stage,
  dynamics: readonly Node[],
): { routines: Routine[]; kinds: number[] } {
  const time = graph.input();
  const switches = new Switches(graph, time);
  const timed = [...stage.seasons, ...forcingOf(graph, stage, dynamics)].map((node) =>
    substitute(graph, substitute(graph, node, stage.time, time), stage.middle, time),
  );
  switches.markPulses(switches.locate(timed));
  const modes = switches.clocks.map(({ mode }) => mode);
  return {
    routines: clockRoutines(graph, switches, { slots: modes.length, reads: modes }),
    kinds: switches.clocks.map(({ kind }) => kind),
  };
}
