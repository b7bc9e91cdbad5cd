import { MOMENTS } from "../../src/layout/index";
import { Comparison } from "../grid/comparison";
import { relative } from "../grid/discrepancy";
import { integrateAlone, loadAlone } from "../grid/lanes";
import { coarseError } from "../grid/richardson";
import { isEquality, pathCount, stateSlots } from "../shape";
import { stepper, tape } from "../step/method";
import { begin, step } from "../step/passes";
import { sampleValue } from "../step/samples";
import { Vec } from "../vec";
import { Problem } from "./problem";

// Errors that need the finer grid to be run again.

/** As `violationBetweenNodes` last found them, step by step. */
export const stepViolations = new Vec();

/** The largest relative violation of a path constraint on the finer grid, whose samples lie between the imposed ones. */
export function violationBetweenNodes(problem: Problem, grids: Comparison): f64 {
  const fine = grids.fine;
  const violations = problem.kkt.violations;
  integrateAlone(problem, fine, false);
  let largest: f64 = 0;
  stepViolations.zero(problem.run.steps);
  for (let sample = 0, k = 0; sample < MOMENTS * fine.steps; sample++) {
    while (sample >= MOMENTS * grids.links[k + 1]) k++;
    if (sample % MOMENTS === 2 || fine.length(sample / MOMENTS) === 0) continue;
    for (let constraint = 0; constraint < pathCount; constraint++) {
      const value = sampleValue(tape, sample, constraint);
      const violation = isEquality(constraint) ? abs(value) : value;
      violations[constraint] = max(violations[constraint], violation);
      stepViolations[k] = max(stepViolations[k], violation / problem.scales.constraints[constraint]);
      largest = max(largest, stepViolations[k]);
    }
  }
  return largest;
}

const peaks = new Vec();
const sums = new Vec();

/** The sum of the errors that the steps make one by one: the grid error of a run that feedback keeps on course. */
export function sumLocalErrors(grids: Comparison): f64 {
  const run = grids.coarse;
  peaks.resize(stateSlots);
  for (let slot = 0; slot < stateSlots; slot++) peaks[slot] = run.peak(slot);
  sums.zero(stateSlots);
  tape.open(1, grids.fine.steps, false);
  loadAlone(grids.instance, grids.fine);
  begin(tape);
  for (let k = 0, node = 0; k < run.steps; k++) {
    while (node < <i32>grids.links[k + 1]) step(tape, node++);
    for (let slot = 0; slot < stateSlots; slot++) {
      sums[slot] += relative(tape.states.get(node, 0, slot) - run.state(k + 1, slot), peaks[slot]);
      tape.states.setAlone(node, slot, run.state(k + 1, slot));
    }
  }
  let worst: f64 = 0;
  for (let slot = 0; slot < stateSlots; slot++) worst = max(worst, sums[slot]);
  return isNaN(worst) ? Infinity : coarseError(worst, stepper.order);
}
