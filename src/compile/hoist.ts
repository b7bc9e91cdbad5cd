import { Header } from "../layout/index.js";
import type { Pointer, Routine } from "./emit.js";
import type { Graph, Node } from "./graph.js";
import type { Setup } from "./setup.js";

/**
 * Moves what the routines compute from constants alone into `setup`, and gives each the constants block.
 * `flags` holds, by routine, the condition under which it is to note a 0/0 there.
 */
export function hoist(
  graph: Graph,
  setup: Setup,
  routines: readonly Routine[],
  leading: readonly Node[],
  flags: Readonly<Record<string, Node>> = {},
): { routines: Routine[]; slots: number } {
  const isFixed = (node: Node): boolean => graph.nodes[node].fixed;
  const written = routines
    .flatMap(({ parameters }) =>
      parameters.flatMap((parameter) => (typeof parameter === "number" ? [] : (parameter.writes ?? []))),
    )
    .filter((node) => node !== undefined);
  const hoisted = graph.reachable([...written, ...Object.values(flags)], isFixed).filter(isFixed);
  const slots = leading.length + hoisted.length;
  const reads = [...leading.map(() => undefined), ...hoisted];
  const constantsOf = (name: string): Pointer => {
    const writes: (Node | undefined)[] = [];
    writes[Header.ZeroOverZero] = flags[name];
    return { slots, reads, writes, merge: "or" };
  };
  return {
    slots,
    routines: [
      {
        name: "setup",
        parameters: [
          { slots: setup.overrides.length, reads: setup.overrides },
          { slots, writes: [...leading, ...hoisted] },
        ],
      },
      ...routines.map(({ name, parameters }) => ({
        name,
        parameters: [constantsOf(name), ...parameters],
      })),
    ],
  };
}
