import { addDiscontinuity, beginKnots } from "../../../grid/breakpoints";
import { Knot, knots } from "../../../grid/knots";
import { resampleControls } from "../../../grid/resample";
import { Run } from "../../../grid/run";
import { controlCount, lagSlot, tapCount } from "../../../shape";
import { Problem } from "../../problem";
import { finestSpacing, Junction, JunctionKind, Junctions } from "./junction";

/** The close nodes either side of a switch, and the factor by which the steps then widen. */
const SWITCH_NODES = 4;
const SWITCH_WIDENING: f64 = 4;
/** An interior arc rings, so it needs more of them, and a gentler change of step. */
const ARC_NODES = 8;
const ARC_WIDENING: f64 = 1.5;
/** Widening ends at this fraction of the grid's own step. */
const WIDEST: f64 = 0.7;
/** A node within this fraction of a step of another knot is left out. */
const NEAREST: f64 = 0.4;

/** Lays out a grid in the problem's trial with a clean jump at each junction, and the controls on it. */
export function layOutJunctions(problem: Problem, junctions: Junctions, steps: i32): void {
  const run = problem.run;
  const next = problem.trial;
  beginKnots(problem.constants, problem.breakpoints, run.controls[controlCount * run.stride], true);
  for (let i = 0; i < junctions.count; i++) {
    const junction = junctions.at(i);
    if (junction.kind !== JunctionKind.Blur) addDiscontinuity(junction.time, Knot.Switch, 0.5 * finestSpacing(run));
  }
  for (let i = 0; i < junctions.count; i++) {
    const junction = junctions.at(i);
    crowd(junction, junction.time, run.span / steps);
    // Short steps are weighed correctly only if the steps that read them through a lag are as short.
    for (let tap = 0; tap < tapCount; tap++)
      crowd(junction, junction.time + problem.constants[lagSlot + tap], run.span / steps);
  }
  problem.finishGrid(next, steps);
  resampleControls(run, next);
  for (let i = 0; i < junctions.count; i++)
    if (junctions.at(i).kind !== JunctionKind.Blur) overwrite(problem, junctions.at(i), next);
}

/** Adds close nodes either side of `time`, then widening ones until they match the grid's own `step`. */
function crowd(junction: Junction, time: f64, step: f64): void {
  const spacing = junction.spacing;
  if (spacing === 0) return;
  const isSwitch = junction.kind === JunctionKind.Bang;
  knots.add(time, Knot.Kink, NEAREST * spacing);
  for (let i = 1, offset = spacing, gap = spacing; gap < WIDEST * step; i++, offset += gap) {
    knots.add(time - offset, Knot.Kink, NEAREST * gap);
    knots.add(time + offset, Knot.Kink, NEAREST * gap);
    if (i >= (isSwitch ? SWITCH_NODES : ARC_NODES)) gap *= isSwitch ? SWITCH_WIDENING : ARC_WIDENING;
  }
}

/** Writes a junction's two lines over the nodes of `target` that lie in its window on the problem's run. */
export function overwrite(problem: Problem, junction: Junction, target: Run): void {
  const control = junction.control;
  const from = min(problem.run.times[junction.first], junction.time);
  const to = max(problem.run.times[junction.last], junction.time);
  const near = 0.5 * finestSpacing(target);
  for (let k = 0; k <= target.steps; k++) {
    const time = target.times[k];
    const isAtJump =
      abs(time - junction.time) <= near &&
      (k === 0 || k === target.steps ? false : target.length(k) * target.length(k - 1) === 0);
    if (!isAtJump && (time < from || time > to)) continue;
    const value = junction.valueAt(time, isAtJump ? target.length(k) === 0 : time < junction.time);
    target.controls[control * target.stride + k] = problem.clip(control, value);
  }
}
