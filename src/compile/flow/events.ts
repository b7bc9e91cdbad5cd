import { InputError } from "../../errors.js";
import { EventField, Trigger } from "../../layout/flow.js";
import { Series } from "../../layout/index.js";
import type { CheckedEvent, CheckedModel } from "../../model/types.js";
import type { Graph, Node } from "../graph.js";
import { seriesOf } from "../jumps.js";
import type { Setup } from "../setup.js";
import type { Symbols } from "./symbols.js";

/** The kernel's `EventField` record of each event, and the constants that hold their times. */
export function timesOfEvents(graph: Graph, model: CheckedModel, setup: Setup): { records: number[]; times: Node[] } {
  const series = seriesOf(graph, model, setup);
  const times: Node[] = [];
  const records = model.events.flatMap(({ trigger, stop }, index) => {
    const record: number[] = [];
    record[EventField.Trigger] = { times: Trigger.Listed, periodic: Trigger.Periodic, when: Trigger.Condition }[
      trigger.kind
    ];
    record[EventField.First] = times.length;
    for (const { constants } of series.filter(({ event }) => event === index)) {
      times.push(constants[Series.From]);
      if (trigger.kind === "periodic") times.push(constants[Series.Every], constants[Series.To]);
    }
    record[EventField.Count] = times.length - record[EventField.First];
    record[EventField.Stops] = Number(stop);
    return record;
  });
  return { records, times };
}

/** For each event, 1 where its condition holds. Its switches are added to the model's. */
export function conditionsOf(graph: Graph, events: readonly CheckedEvent[], { lowering, switches }: Symbols): Node[] {
  return events.map(({ trigger }, index) => {
    if (trigger.kind !== "when") return graph.zero;
    const [holds] = switches.locate([lowering.condition(trigger.condition)]);
    if (switches.isSteady(holds)) return graph.select(holds, graph.one, graph.zero);
    throw new InputError({
      code: "bad-event",
      path: `events.${index}.when`,
      message: "an equality between changing values holds for no length of time, so it cannot fire an event",
      hint: "Write >= to fire on the way up, or <= on the way down.",
    });
  });
}

/** The states after the event that the kernel names, and last its payoff. */
export function effectsOf(graph: Graph, model: CheckedModel, { lowering, states, event }: Symbols): Node[] {
  const after = new Map(model.states.map(({ name }, i) => [name, states[i]]));
  let paid = graph.zero;
  for (const [index, { set, payoff }] of model.events.entries()) {
    const fires = graph.apply("equal", event, graph.constant(index));
    if (payoff) paid = graph.select(fires, lowering.lower(payoff), paid);
    for (const { state, value } of set)
      after.set(state, graph.select(fires, lowering.lower(value), after.get(state) as Node));
  }
  return [...after.values(), paid];
}
