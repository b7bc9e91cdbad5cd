import { InputError } from "../errors.js";
import { MOST_GRID_FIRINGS, Series } from "../layout/index.js";
import { refuseFeatures } from "../model/features.js";
import type { CheckedModel, Trigger } from "../model/types.js";
import { controlForms, effectsOf, namesReached } from "../model/uses.js";
import type { Graph, Node } from "./graph.js";
import type { Setup } from "./setup.js";
import type { Stage } from "./stage.js";
import type { Values } from "./values.js";

// Timed events on the grid, where each is a step of no length: see assembly/step/jump.ts.

/** A period that would be shorter than this fraction of the horizon is left out, as rounding must have made it. */
const SHORTEST_PERIOD = 1e-9;

export function refuseOffGridEvents(model: CheckedModel, solving: boolean): void {
  const otherwise = solving ? "choose only controls with constant: true" : "leave out steps and integrator";
  const why = solving ? "Its adjoint cannot see that a control moves" : "Its grid is laid out before it knows";
  refuseFeatures(model, solving ? "solve" : "a simulation on a fixed grid", {
    "triggered events": `${why} the time of such an event. Give the event its times with at, or ${otherwise}.`,
    "events that stop the run": `Its grid spans the whole horizon. End the horizon there instead, or ${otherwise}.`,
  });
}

/** Throws if an event repeats too often for a grid. */
export function refuseCrowdedEvents({ events }: CheckedModel, { start, end, eventTimings }: Values): void {
  const crowded = events.findIndex(({ trigger }, i) => {
    if (trigger.kind !== "periodic") return false;
    const [every, ...given] = eventTimings[i];
    const [from, to] = [trigger.from ? given[0] : start, trigger.to ? given[given.length - 1] : end];
    return Math.min(to, end) - Math.max(from, start) > MOST_GRID_FIRINGS * every;
  });
  if (crowded < 0) return;
  const message = `this fires more than ${MOST_GRID_FIRINGS} times, which is too often for solve or a fixed grid`;
  const hint = "Write so frequent an event as a rate in the equations.";
  throw new InputError({ code: "limit", path: `events.${crowded}.at.every`, message, hint });
}

/** The same for the rows of a batch: the condition that a `Series` is not too crowded. */
export function fitsGrid(graph: Graph, { start, end }: Setup, series: readonly Node[]): Node {
  const span = graph.sub(graph.apply("min", series[Series.To], end), graph.apply("max", series[Series.From], start));
  return graph.apply("atMost", span, graph.mul(graph.constant(MOST_GRID_FIRINGS), series[Series.Every]));
}

/** The states after the events that a stage's row counts, taken in their order, and the sum of their payoffs. */
export function jumpOf(graph: Graph, model: CheckedModel, stage: Stage): { states: Node[]; payoff: Node } {
  const states = new Map(model.states.map(({ name }, i) => [name, stage.states[i]]));
  let total = graph.zero;
  for (const [i, { trigger, set, payoff }] of model.events.entries()) {
    for (let earlier = 0; earlier < mostAtOnce(trigger); earlier++) {
      const fires = graph.apply("less", graph.constant(earlier), stage.firings[i]);
      const before = stage.loweringOver(new Map(states));
      if (payoff) total = graph.add(total, graph.select(fires, before.lower(payoff), graph.zero));
      for (const { state, value } of set)
        states.set(state, graph.select(fires, before.lower(value), states.get(state) as Node));
    }
  }
  return { states: [...states.values()], payoff: total };
}

/** An event fires once for each of its times, even where two are the same, as dates to be chosen may well be. */
function mostAtOnce(trigger: Trigger): number {
  if (trigger.kind !== "times") return 1;
  const numbers = trigger.times.flatMap((time) => (time.kind === "number" ? time.value : []));
  return trigger.times.length - Math.max(new Set(numbers).size - 1, 0);
}

/** The constants of each `Series` of firings, and the event that it belongs to. */
export function seriesOf(graph: Graph, model: CheckedModel, setup: Setup): { event: number; constants: Node[] }[] {
  const span = graph.sub(setup.end, setup.start);
  const series = (from: Node, every: Node, to: Node): Node[] =>
    Object.assign([], { [Series.From]: from, [Series.Every]: every, [Series.To]: to });
  const ofTrigger = (trigger: Trigger): Node[][] => {
    if (trigger.kind === "when") return [];
    if (trigger.kind === "times")
      return trigger.times.map((time) => setup.lower(time)).map((time) => series(time, span, time));
    const { from, every, to, beforeEnd } = trigger;
    const end = beforeEnd ? graph.sub(setup.end, graph.mul(graph.constant(SHORTEST_PERIOD), span)) : setup.end;
    return [series(from ? setup.lower(from) : setup.start, setup.lower(every), to ? setup.lower(to) : end)];
  };
  return model.events.flatMap(({ trigger }, event) => ofTrigger(trigger).map((constants) => ({ event, constants })));
}

/** For each control: whether it is an impulse, then whether each event uses it. */
export function impulseFlags(model: CheckedModel): number[][] {
  const forms = controlForms(model);
  const uses = model.events.map((event) => namesReached(model, effectsOf(event)));
  return model.controls.map(({ name }, i) =>
    [forms[i] === "impulse", ...uses.map((used) => used.has(name))].map(Number),
  );
}
