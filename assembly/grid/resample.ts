import { controlCount } from "../shape";
import { Vec } from "../vec";
import { Run } from "./run";

/** For each node of the target, the source's step (as an integer) and the fraction of the way through it. */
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
  const steps = target.steps;
  sourceSteps.resize(steps + 1);
  fractions.resize(steps + 1);
  const times = target.times.start;
  const last = source.times.address(source.steps - 1);
  const first = source.times.start;
  let left = first;
  for (let at: usize = 0, end = (<usize>steps) << 3; at <= end; at += 8) {
    const time = load<f64>(times + at);
    const beforeJump = at < end ? load<f64>(times + at, 8) === time : load<f64>(times + at - 8) !== time;
    while (left < last && (beforeJump ? load<f64>(left, 8) < time : load<f64>(left, 8) <= time)) left += 8;
    const from = load<f64>(left);
    const to = load<f64>(left, 8);
    store<usize>(sourceSteps.start + at, (left - first) >> 3);
    store<f64>(fractions.start + at, time >= to ? 1 : time <= from ? 0 : (time - from) / (to - from));
  }
}

function interpolate(source: usize, target: usize, stride: usize): void {
  const indices = sourceSteps.start;
  const parts = fractions.start;
  for (let at: usize = 0, end = (<usize>fractions.length) << 3; at < end; at += 8, target += stride) {
    const left = source + load<usize>(indices + at) * stride;
    const fraction = load<f64>(parts + at);
    const from = load<f64>(left);
    const to = load<f64>(left + stride);
    store<f64>(target, fraction === 1 ? to : from + fraction * (to - from));
  }
}
