import { MOMENTS } from "../../../src/layout/index";
import { loadLane } from "../../grid/lanes";
import { Run } from "../../grid/run";
import { constraintCount, controlCount, isEquality, pathCount, stateSlots } from "../../shape";
import { tape } from "../../step/method";
import { forward } from "../../step/passes";
import { sampleValue } from "../../step/samples";
import { laneLimit } from "../../step/tape";
import { Vec } from "../../vec";
import { Problem } from "../problem";

// Trying constant controls on the lanes. One without bounds has no natural size, so powers of ten are tried,
// which keeps the search the same when a control is rescaled.

/** Two signs of 32 powers of ten, from the lowest rung up. */
export const TRIALS = 64;
const LOWEST_RUNG: f64 = 1e-17;
/** `Family.Near` has this many trials in each scale of an unbounded control. */
const TRIALS_A_SCALE: f64 = 8;

export enum Family {
  /** Added to the guess: powers of ten, of either sign. */
  Shifts,
  /** Evenly across the range, and powers of ten either side of idle. */
  Wide,
  /** Evenly across the range, or a few times the scale either side of the guess. */
  Near,
}

const trial = new Run();
/** For each trial: its final state block, then the largest violation of each constraint. */
export const trialResults = new Vec();

export function rung(index: i32): f64 {
  let size = LOWEST_RUNG;
  for (let i = 0; i < index >> 1; i++) size *= 10;
  return index & 1 ? size : -size;
}

function candidate(problem: Problem, family: Family, control: i32, index: i32): f64 {
  const idle = problem.idle(control);
  const range = problem.upper(control) - problem.lower(control);
  const half = TRIALS / 2;
  let value = idle + rung(index);
  if (family === Family.Near)
    value = isFinite(range)
      ? problem.lower(control) + (range * index) / (TRIALS - 1)
      : problem.run.controls[control * problem.run.stride] +
        (problem.scales.controls[control] * (index - half)) / TRIALS_A_SCALE;
  else if (isFinite(range))
    value = index < half ? problem.lower(control) + (range * index) / (half - 1) : idle + range * rung(index - half);
  return problem.clip(control, value);
}

/** Changes `control`, or all of them if that is negative. */
export function setTrial(problem: Problem, run: Run, family: Family, control: i32, index: i32): void {
  for (let j = 0; j < controlCount; j++) {
    if (control >= 0 && j !== control) continue;
    const value = candidate(problem, family, j, index);
    const shift = value - problem.idle(j);
    for (let at = j * run.stride, end = at + run.steps; at <= end; at++) {
      run.controls[at] = family === Family.Shifts ? run.controls[at] + shift : value;
    }
  }
}

export function resultOf(index: i32, slot: i32): i32 {
  return index * (stateSlots + constraintCount) + slot;
}

export function runTrials(problem: Problem, run: Run, family: Family, control: i32): void {
  const steps = run.steps;
  trialResults.zero(resultOf(TRIALS, 0));
  for (let first = 0, lanes = 0; first < TRIALS; first += lanes) {
    lanes = min(TRIALS - first, laneLimit(steps, false));
    tape.open(lanes, steps, false);
    for (let lane = 0; lane < lanes; lane++) {
      trial.copy(run);
      setTrial(problem, trial, family, control, first + lane);
      loadLane(lane, problem, trial);
    }
    forward(tape);
    for (let lane = 0; lane < lanes; lane++) {
      tape.states.gatherRow(steps + 1, lane, trialResults.address(resultOf(first + lane, 0)));
      for (let constraint = 0; constraint < constraintCount; constraint++) {
        const at = resultOf(first + lane, stateSlots + constraint);
        for (let k = constraint < pathCount ? 0 : steps; k <= steps; k++) {
          const value = sampleValue(tape, MOMENTS * k, constraint, lane);
          trialResults[at] = max(trialResults[at], isEquality(constraint) ? abs(value) : value);
        }
      }
    }
  }
}
