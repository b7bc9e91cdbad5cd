import { Bound } from "../../layout/flow.js";
import { gradient } from "../derivatives.js";
import type { Pointer, Routine } from "../emit.js";
import type { Graph, Node } from "../graph.js";
import { enclose } from "./enclose.js";
import type { Switches } from "./switches.js";

/** The two functions through which assembly/switching follows a model's clocks, in either kernel. */
export function clockRoutines(graph: Graph, switches: Switches, modes: Pointer): Routine[] {
  const { time } = switches;
  const levels = switches.clocks.map(({ level }) => level);
  const range = [graph.input(), graph.input()] as const;
  const slopes = levels.map((level) => gradient(graph, level, [time])[0]);
  const bounds = enclose(graph, [...levels, ...slopes], time, range);
  const records = levels.flatMap((_, clock) => {
    const record: Node[] = [];
    [record[Bound.Lowest], record[Bound.Highest]] = bounds[clock];
    [record[Bound.LowestSlope], record[Bound.HighestSlope]] = bounds[levels.length + clock];
    return record;
  });
  return [
    { name: "clocks", parameters: [modes, { slots: 2, reads: [time] }, { slots: levels.length, writes: levels }] },
    { name: "enclose", parameters: [modes, { slots: 2, reads: range }, { slots: records.length, writes: records }] },
  ];
}
