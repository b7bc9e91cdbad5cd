import { controlCount } from "../shape";
import { Vec } from "../vec";
import { Instance } from "./instance";
import { Run } from "./run";

/** The user's schedule or first guess; empty if there is none. */
export const table = new Vec();

/** Gives `target` the table's times and controls. Any left out are idle, and so are all unless `usesTable`. */
export function readTable(instance: Instance, target: Run, usesTable: bool, clipped: bool): void {
  const nodes = usesTable ? table.length / (controlCount + 1) : 0;
  target.times.resize(max(nodes, 2));
  for (let k = 0; k <= target.steps; k++) target.times[k] = nodes > 0 ? table[k] : k;
  target.clearControls();
  for (let control = 0; control < controlCount; control++) {
    for (let k = 0; k <= target.steps; k++) {
      let value = nodes > 0 ? table[(control + 1) * nodes + k] : NaN;
      if (isNaN(value)) value = instance.idle(control);
      target.controls[control * target.stride + k] = clipped ? instance.clip(control, value) : value;
    }
  }
}
