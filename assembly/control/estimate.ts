import { MOMENTS, RESOLVED, Trait } from "../../src/layout/index";
import { Comparison } from "../grid/comparison";
import { relative, SMALLEST_JUDGED } from "../grid/discrepancy";
import { integrateAlone, loadAlone } from "../grid/lanes";
import { coarseError, extrapolatedError } from "../grid/richardson";
import { Run } from "../grid/run";
import { accuracy } from "../settings";
import { hasTrait, isEquality, isSigned, pathCount, stateCount, stateSlots } from "../shape";
import { stepper, tape } from "../step/method";
import { begin, step } from "../step/passes";
import { sampleValue } from "../step/samples";
import { Vec } from "../vec";
import { isOnLastGrid } from "./ladder";
import { Problem } from "./problem";

/** An objective this small beside its scale counts as zero, and has no relative error to speak of. */
export const NEGLIGIBLE_OBJECTIVE: f64 = 1e-6;
/** An adapted grid is not refined as much everywhere, so only this share of its growth is counted on. */
const ADAPTED_GROWTH: f64 = 0.8;
/** A final state is judged against itself, or against this fraction of its peak if that is more. */
const SMALLEST_FINAL: f64 = 0.01;
/** The objective's error is quadratic in the states'. Theirs counts up to this times its root; the rest is rounding. */
const MOST_STATE_RATIO: f64 = 1e3;
/** Halving the steps removes three quarters of an error of second order, and one correction finds most of that. */
const CORRECTION_MARGIN: f64 = 2;
/** The share of the accuracy, and of `RESOLVED`, within which a coarser grid's gap can stand in for this one's. */
const INHERITED_SHARE: f64 = 0.1;

/** What the error of the objective is relative to. */
export function sizeOfObjective(problem: Problem): f64 {
  const run = problem.run;
  const floor = max(SMALLEST_JUDGED * run.peak(stateCount), NEGLIGIBLE_OBJECTIVE * problem.scales.objective);
  return max(abs(run.objective), floor);
}

/** The error left after a refinement by `ratio` that changed the result by `change`, at first or second order. */
export function remainingError(change: f64, ratio: f64, isSecondOrder: bool): f64 {
  return change / ((isSecondOrder ? ratio * ratio : ratio) - 1);
}

/** The optimum on the last coarser grid, from which follows the error of having only straight pieces of control. */
export class CoarserOptimum {
  /** 0 if there is none. */
  steps: i32 = 0;
  private readonly finals: Vec = new Vec();

  remember(steps: i32, run: Run): void {
    this.steps = steps;
    this.finals.copy(run.finals);
  }

  /** The integration error, scaled from the coarser grid's `gap`. */
  scaledGap(problem: Problem, gap: f64): f64 {
    return extrapolatedError(gap, <f64>problem.steps / this.steps, stepper.order);
  }

  /** Whether `scaledGap` can spare a smooth problem a pass on a finer grid. `grids` holds the last comparison. */
  vouchesFor(problem: Problem, grids: Comparison): bool {
    if (this.steps === 0 || hasTrait(Trait.Rough | Trait.Rooted)) return false;
    // Whether a population turns negative must be seen on the grid itself.
    for (let state = 0; state < stateCount; state++) if (!isSigned(state) && grids.lows[state] < 0) return false;
    return grids.gap <= INHERITED_SHARE * RESOLVED && this.scaledGap(problem, grids.gap) <= INHERITED_SHARE * accuracy;
  }

  /** `accurate` is the best integration that there is of the problem's controls. */
  controlError(problem: Problem, grids: Comparison, accurate: Run): f64 {
    // On a fixed grid whose half was too coarse to trust, the integration error is the one that counts.
    if (this.steps === 0) return isOnLastGrid(problem) && grids.gap > accuracy ? 0 : Infinity;
    const growth = <f64>problem.steps / this.steps;
    const change = changeOfOptimum(problem, grids, this.finals, accurate.finals);
    if (!problem.isRegular) return remainingError(change, growth, false);
    return remainingError(change, problem.spacing.isEven ? growth : ADAPTED_GROWTH * growth, true);
  }
}

/** The error of the problem's controls, from the final values that `Optimiser.correct` has left in its trial. */
export function errorFromCorrection(problem: Problem, grids: Comparison): f64 {
  const change = changeOfOptimum(problem, grids, grids.fine.finals, problem.trial.finals);
  return isNaN(change) ? Infinity : CORRECTION_MARGIN * change;
}

/** The relative change of the objective between two state blocks; of a regular problem, that of its states too. */
function changeOfOptimum(problem: Problem, grids: Comparison, before: Vec, after: Vec): f64 {
  const objective = relative(after[stateCount] - before[stateCount], sizeOfObjective(problem));
  let states: f64 = 0;
  for (let state = 0; state < stateCount && problem.isRegular; state++) {
    const size = max(abs(problem.run.final(state)), SMALLEST_FINAL * grids.peaks[state]);
    states = max(states, relative(after[state] - before[state], size));
  }
  return max(objective, min(states, MOST_STATE_RATIO * sqrt(objective)));
}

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
