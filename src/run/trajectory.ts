import type { Values } from "../compile/values.js";
import { Part } from "../layout/index.js";
import type { CheckedModel } from "../model/types.js";
import type { Parts } from "../runtime/kernel.js";
import type { Trajectory } from "./types.js";

/** A run that blew up was refined to the cap, and nobody wants millions of points of it. */
const MOST_FAILED_NODES = 2000;

export function byName<T>(
  entries: readonly { readonly name: string }[],
  value: (index: number) => T,
): Record<string, T> {
  return Object.fromEntries(entries.map(({ name }, index) => [name, value(index)]));
}

/** Every `stride`th value from `first` on, times `factor`. */
export function strided(values: Float64Array, first: number, stride: number, count: number, factor = 1): Float64Array {
  const column = new Float64Array(count);
  for (let k = 0; k < count; k++) column[k] = factor * values[first + k * stride] + 0;
  return column;
}

/** The least and the greatest of the values that are numbers; NaN if none is. */
export function extent(values: Float64Array): [number, number] {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let k = 0, count = values.length; k < count; k++) {
    const value = values[k];
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  return lowest <= highest ? [lowest, highest] : [NaN, NaN];
}

/** Where a control's values begin in a part that is laid out control by control. */
export function offsetOfControl(parts: Parts, control: number): number {
  return control * (((parts[Part.Times] as Float64Array).length + 1) & ~1);
}

/** A run that met a value that is not finite is cut off before it. */
export function readTrajectory(model: CheckedModel, parts: Parts, values: Values): Trajectory {
  const none = new Float64Array(0);
  const { [Part.Times]: times = none, [Part.States]: states = none, [Part.Controls]: controls = none } = parts;
  const width = model.states.length + 1;
  const firstBad = parts[Part.Failure]
    ? states.findIndex((value, at) => !Number.isFinite(value) && at % width < width - 1)
    : -1;
  const nodes = firstBad < 0 ? times.length : Math.min(times.length, Math.floor(firstBad / width));
  const spacing = firstBad < 0 ? 1 : Math.ceil(nodes / MOST_FAILED_NODES);
  const count = Math.ceil(nodes / spacing);
  const isTabulated = controls.length > 2;
  return {
    time: strided(times, 0, spacing, count),
    states: byName(model.states, (state) => strided(states, state, width * spacing, count)),
    controls: byName(model.controls, (control) =>
      isTabulated
        ? strided(controls, offsetOfControl(parts, control), spacing, count)
        : new Float64Array(count).fill(values.controls[control].idle),
    ),
  };
}
