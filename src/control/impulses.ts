import type { CheckedModel } from "../model/types.js";
import { controlsOfForm, effectsOf, namesReached } from "../model/uses.js";
import type { Firing, Impulses, Trajectory } from "../run/types.js";

/** The value of each impulse control at each time that an event uses it. It stands in the later row of that time. */
export function readImpulses(
  model: CheckedModel,
  { time, controls }: Pick<Trajectory, "time" | "controls">,
  firings: readonly Firing[],
): Record<string, Impulses> {
  const names = controlsOfForm(model, "impulse");
  if (names.length === 0) return {};
  const uses = model.events.map((event) => namesReached(model, effectsOf(event)));
  const rows = new Map(Array.from(time, (value, row) => [value, row]));
  return Object.fromEntries(
    names.map((name) => {
      const own = firings.filter(({ event, time }) => uses[event].has(name) && rows.has(time));
      const times = Float64Array.from(new Set(own.map((firing) => firing.time)));
      return [name, { time: times, values: times.map((value) => controls[name][rows.get(value) as number]) }];
    }),
  );
}
