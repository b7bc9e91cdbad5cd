import { controlCount } from "../shape";
import { Vec } from "../vec";
import { Run } from "./run";

/** For each node of the target, the source's step and the fraction of the way through it. */
const sourceSteps = new Vec();
const fractions = new Vec();

/** Gives `target` the controls of `source`: linear between its nodes, jumps kept, constant beyond its ends. */
export function resampleControls(source: Run, target: Run): void {
  target.clearControls();
  if (controlCount === 0) return;
  locateNodes(source, target);
  for (let control = 0; control < controlCount; control++) {
    interpolate(source.controls.address(control * source.stride), target.controls.address(control * target.stride), 8);
  }
}

/** The same for an array with `width` entries a node. */
export function resampleRows(source: Run, target: Run, rows: Vec, resampled: Vec, width: i32): void {
  locateNodes(source, target);
  resampled.zero((target.steps + 2) * width);
  for (let slot = 0; slot < width; slot++)
    interpolate(rows.address(slot), resampled.address(slot), (<usize>width) << 3);
}

function locateNodes(source: Run, target: Run): void {
  const times = source.times;
  const last = source.steps - 1;
  const steps = target.steps;
  sourceSteps.resize(steps + 1);
  fractions.resize(steps + 1);
  for (let k = 0, j = 0; k <= steps; k++) {
    const time = target.times[k];
    const beforeJump = k === steps || target.times[k + 1] === time;
    while (j < last && (beforeJump ? times[j + 1] < time : times[j + 1] <= time)) j++;
    sourceSteps[k] = j;
    fractions[k] = time >= times[j + 1] ? 1 : time <= times[j] ? 0 : (time - times[j]) / (times[j + 1] - times[j]);
  }
}

function interpolate(source: usize, target: usize, stride: usize): void {
  for (let k = 0; k < fractions.length; k++, target += stride) {
    const left = source + <usize>(<i32>sourceSteps[k]) * stride;
    const from = load<f64>(left);
    const to = load<f64>(left + stride);
    store<f64>(target, fractions[k] === 1 ? to : from + fractions[k] * (to - from));
  }
}
