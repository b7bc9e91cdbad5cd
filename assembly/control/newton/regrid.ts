import { MOMENTS, Note } from "../../../src/layout/index";
import { addDiscontinuity, beginKnots } from "../../grid/breakpoints";
import { Knot, knots } from "../../grid/knots";
import { resampleControls, resampleRows } from "../../grid/resample";
import { constraintCount, controlCount, lagSlot, pathCount, stateSlots, tapCount } from "../../shape";
import { Vec } from "../../vec";
import { Problem } from "../problem";
import { carriedBy } from "./carried";
import { JunctionKind } from "./junction";
import { finestSpacing, overwrite } from "./junctions";

const spare = new Vec();

/** Lays out a grid in `trial` with a clean jump at each junction, and the controls on it. */
export function layOutJunctions(problem: Problem, steps: i32): void {
  const run = problem.run;
  const next = problem.trial;
  beginKnots(problem.constants, problem.breakpoints, run.controls[controlCount * run.stride], true);
  for (let i = 0; i < carriedBy(problem).junctionCount; i++) {
    const junction = carriedBy(problem).junctions[i];
    if (junction.kind !== JunctionKind.Blur) addDiscontinuity(junction.time, Knot.Switch, 0.5 * finestSpacing(run));
  }
  for (let i = 0; i < carriedBy(problem).junctionCount; i++) {
    const junction = carriedBy(problem).junctions[i];
    // Short steps are weighed correctly only if the steps that read them through a lag are as short.
    for (let tap = -1; tap < tapCount; tap++) {
      const time = junction.time + (tap < 0 ? 0 : problem.constants[lagSlot + tap]);
      crowd(time, junction.spacing, run.span / steps, junction.kind === JunctionKind.Bang ? 4 : 8);
    }
  }
  problem.finishGrid(next, steps);
  resampleControls(run, next);
  for (let i = 0; i < carriedBy(problem).junctionCount; i++) {
    if (carriedBy(problem).junctions[i].kind !== JunctionKind.Blur)
      overwrite(problem, carriedBy(problem).junctions[i], next);
  }
}

/** Moves what Newton's method knows on to the next grid, in `trial`. */
export function carryOver(problem: Problem, steps: i32): void {
  const run = problem.run;
  const next = problem.trial;
  layOutJunctions(problem, steps);
  if (carriedBy(problem).multipliers.length > 0) carryMultipliers(problem);
  if (!(problem.notes & Note.Unstable)) return;
  resampleRows(run, next, run.states, next.states, stateSlots);
  resampleRows(run, next, problem.kkt.costates, spare, stateSlots);
  problem.kkt.costates.copy(spare);
}

/** Adds `count` close nodes either side of `time`, then widening ones until they match the grid's own `step`. */
function crowd(time: f64, spacing: f64, step: f64, count: i32): void {
  if (spacing === 0) return;
  knots.add(time, Knot.Kink, 0.4 * spacing);
  for (let i = 1, offset = spacing, gap = spacing; gap < 0.7 * step; i++, offset += gap) {
    knots.add(time - offset, Knot.Kink, 0.4 * gap);
    knots.add(time + offset, Knot.Kink, 0.4 * gap);
    if (i >= count) gap *= count > 4 ? 1.5 : 4;
  }
}

function carryMultipliers(problem: Problem): void {
  const run = problem.run;
  const next = problem.trial;
  const old = carriedBy(problem).multipliers;
  const stride = MOMENTS * constraintCount;
  spare.zero(next.steps * stride + constraintCount);
  for (let k = 0, j = 0; k < next.steps; k++) {
    const middle = 0.5 * (next.times[k] + next.times[k + 1]);
    while (j < run.steps - 1 && run.times[j + 1] <= middle) j++;
    for (let constraint = 0; constraint < pathCount; constraint++) {
      const mean = 0.5 * (old[j * stride + constraint] + old[j * stride + constraintCount + constraint]);
      for (let moment = 0; moment < MOMENTS; moment++) spare[k * stride + moment * constraintCount + constraint] = mean;
    }
  }
  memory.copy(spare.address(next.steps * stride), old.address(run.steps * stride), (<usize>constraintCount) << 3);
  old.copy(spare);
}
