import { MOMENTS, Note } from "../../src/layout/index";
import { integrateAlone } from "../batch/lanes";
import { Problem } from "../batch/problem";
import { addDiscontinuity, beginKnots } from "../grid/breakpoints";
import { Knot, knots } from "../grid/knots";
import { resampleControls, resampleRows } from "../grid/resample";
import { tape } from "../integrate/tape";
import { constraintCount, controlCount, isEquality, lagSlot, pathCount, stateSlots, tapCount } from "../shape";
import { Vec } from "../vec";
import { JunctionKind } from "./junction";
import { finestSpacing, overwrite } from "./junctions";
import { sampleValue } from "./samples";

const spare = new Vec();
/** As `violationBetweenNodes` last found them, step by step. */
export const stepViolations = new Vec();

/** Lays out a grid in `finer` with a clean jump at each junction, and the controls on it. */
export function layOutJunctions(problem: Problem, steps: i32): void {
  const run = problem.run;
  const next = problem.finer;
  beginKnots(problem.constants, problem.breakpoints, run.controls[controlCount * run.stride], true);
  for (let i = 0; i < problem.junctionCount; i++) {
    const junction = problem.junctions[i];
    if (junction.kind !== JunctionKind.Blur) addDiscontinuity(junction.time, Knot.Switch, 0.5 * finestSpacing(run));
  }
  for (let i = 0; i < problem.junctionCount; i++) {
    const junction = problem.junctions[i];
    // Short steps are weighed correctly only if the steps that read them through a lag are as short.
    for (let tap = -1; tap < tapCount; tap++) {
      const time = junction.time + (tap < 0 ? 0 : problem.constants[lagSlot + tap]);
      crowd(time, junction.spacing, run.span / steps, junction.kind === JunctionKind.Bang ? 4 : 8);
    }
  }
  problem.finishGrid(next, steps);
  resampleControls(run, next);
  for (let i = 0; i < problem.junctionCount; i++) {
    if (problem.junctions[i].kind !== JunctionKind.Blur) overwrite(problem, problem.junctions[i], next);
  }
}

/** Moves what Newton's method knows on to the next grid, in `finer`. */
export function carryOver(problem: Problem, steps: i32): void {
  const run = problem.run;
  const next = problem.finer;
  layOutJunctions(problem, steps);
  if (problem.multipliers.length > 0) carryMultipliers(problem);
  if (!(problem.notes & Note.Unstable)) return;
  resampleRows(run, next, run.states, next.states, stateSlots);
  resampleRows(run, next, problem.costates, spare, stateSlots);
  problem.costates.copy(spare);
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
  const next = problem.finer;
  const old = problem.multipliers;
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

/** The largest relative violation of a path constraint on the finer grid, whose samples lie between the imposed ones. */
export function violationBetweenNodes(problem: Problem): f64 {
  const finer = problem.finer;
  integrateAlone(problem, finer, false);
  let largest: f64 = 0;
  stepViolations.zero(problem.run.steps);
  for (let sample = 0, k = 0; sample < MOMENTS * finer.steps; sample++) {
    while (sample >= MOMENTS * problem.links[k + 1]) k++;
    if (sample % MOMENTS === 2 || finer.length(sample / MOMENTS) === 0) continue;
    for (let constraint = 0; constraint < pathCount; constraint++) {
      const value = sampleValue(tape, sample, constraint);
      const violation = isEquality(constraint) ? abs(value) : value;
      problem.violations[constraint] = max(problem.violations[constraint], violation);
      stepViolations[k] = max(stepViolations[k], violation / problem.constraintSizes[constraint]);
      largest = max(largest, stepViolations[k]);
    }
  }
  return largest;
}
