import { MOMENTS } from "../../../src/layout/index";
import { loadLane } from "../../grid/lanes";
import { Run } from "../../grid/run";
import { constraintCount, controlCount, isEquality, pathCount, stateCount, stateSlots } from "../../shape";
import { tape } from "../../step/method";
import { forward } from "../../step/passes";
import { sampleValue } from "../../step/samples";
import { laneLimit } from "../../step/tape";
import { Vec } from "../../vec";
import { SMALLEST_SIZE, sizeOfControl } from "../pontryagin";
import { Problem } from "../problem";

// Trying constant controls on the lanes. One without bounds has no natural size, so powers of ten are tried,
// which keeps the search the same when a control is rescaled.

const TRIALS = 64;
const LOWEST_RUNG: f64 = 1e-17;
/** A change of control matters once it moves a state or the objective by this fraction. */
const NOTICEABLE: f64 = 0.2;
/** A trial whose result changes by more than this when its steps are halved is not believed. */
const BELIEVED: f64 = 0.05;

enum Family {
  /** Added to the guess: powers of ten, of either sign. */
  Shifts,
  /** Evenly across the range, and powers of ten either side of idle. */
  Wide,
  /** Evenly across the range, or a few times the scale either side of the guess. */
  Near,
}

const trial = new Run();
/** For each trial: its final state block, then the largest violation of each constraint. */
const results = new Vec();
const coarseResults = new Vec();
const typicalViolations = new Vec();

function rung(index: i32): f64 {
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
      : problem.run.controls[control * problem.run.stride] + (problem.scales.controls[control] * (index - half)) / 8;
  else if (isFinite(range))
    value = index < half ? problem.lower(control) + (range * index) / (half - 1) : idle + range * rung(index - half);
  return problem.clip(control, value);
}

/** Changes `control`, or all of them if that is negative. */
function setTrial(problem: Problem, run: Run, family: Family, control: i32, index: i32): void {
  for (let j = 0; j < controlCount; j++) {
    if (control >= 0 && j !== control) continue;
    const value = candidate(problem, family, j, index);
    const shift = value - problem.idle(j);
    for (let at = j * run.stride, end = at + run.steps; at <= end; at++) {
      run.controls[at] = family === Family.Shifts ? run.controls[at] + shift : value;
    }
  }
}

function resultOf(index: i32, slot: i32): i32 {
  return index * (stateSlots + constraintCount) + slot;
}

function runTrials(problem: Problem, run: Run, family: Family, control: i32): void {
  const steps = run.steps;
  results.zero(resultOf(TRIALS, 0));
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
      tape.states.gatherRow(steps + 1, lane, results.address(resultOf(first + lane, 0)));
      for (let constraint = 0; constraint < constraintCount; constraint++) {
        const at = resultOf(first + lane, stateSlots + constraint);
        for (let k = constraint < pathCount ? 0 : steps; k <= steps; k++) {
          const value = sampleValue(tape, MOMENTS * k, constraint, lane);
          results[at] = max(results[at], isEquality(constraint) ? abs(value) : value);
        }
      }
    }
  }
}

function isBelieved(problem: Problem, index: i32): bool {
  for (let slot = 0; slot < stateSlots; slot++) {
    const value = results[resultOf(index, slot)];
    const size = abs(value) + abs(problem.run.state(0, slot));
    if (!(abs(value - coarseResults[resultOf(index, slot)]) <= BELIEVED * size && size < Infinity)) return false;
  }
  return true;
}

/** The sum of a trial's violations, each against its typical size among the first trials that were believed. */
function violationOf(index: i32): f64 {
  let sum: f64 = 0;
  for (let constraint = 0; constraint < constraintCount; constraint++) {
    const violation = results[resultOf(index, stateSlots + constraint)];
    if (violation !== 0) sum += violation / typicalViolations[constraint];
  }
  return sum;
}

function noteViolations(problem: Problem): void {
  for (let constraint = 0; constraint < constraintCount; constraint++) {
    if (typicalViolations[constraint] > 0) continue;
    let sum: f64 = 0;
    let count = 0;
    for (let index = 0; index < TRIALS; index++) {
      const violation = results[resultOf(index, stateSlots + constraint)];
      if (!(violation > 0 && isBelieved(problem, index))) continue;
      sum += sqrt(sqrt(violation));
      count++;
    }
    if (count > 0) typicalViolations[constraint] = (sum * sum * sum * sum) / count / count / count / count;
  }
}

/**
 * Makes the guess the constant controls that come closest to the constraints, and of those the best, among the ones
 * that do not blow up. Tells whether there are any. `fine` is a finer grid. Needs the controls' scales unless the search is `wide`.
 */
export function searchConstants(problem: Problem, fine: Run, guess: Run, wide: bool): bool {
  const family = wide ? Family.Wide : Family.Near;
  let leastViolation = Infinity;
  let best = Infinity;
  let bestControl = 0;
  let bestIndex = -1;
  typicalViolations.zero(constraintCount);
  for (let control = controlCount > 1 ? -1 : 0; control < controlCount; control++) {
    if (control >= 0 && !problem.isFree(control)) continue;
    runTrials(problem, problem.run, family, control);
    coarseResults.copy(results);
    runTrials(problem, fine, family, control);
    noteViolations(problem);
    for (let index = 0; index < TRIALS; index++) {
      const violation = violationOf(index);
      const objective = results[resultOf(index, stateCount)];
      if (
        !(violation < leastViolation || (violation === leastViolation && objective < best)) ||
        !isBelieved(problem, index)
      )
        continue;
      leastViolation = violation;
      best = objective;
      bestControl = control;
      bestIndex = index;
    }
  }
  if (bestIndex >= 0) setTrial(problem, guess, family, bestControl, bestIndex);
  return bestIndex >= 0;
}

/** Needs the first guess integrated. */
export function findControlScales(problem: Problem): void {
  problem.scales.controls.resize(controlCount);
  for (let control = 0; control < controlCount; control++) {
    let scale = problem.upper(control) - problem.lower(control);
    const guess = abs(problem.run.controls[control * problem.run.stride]);
    if (!isFinite(scale)) scale = max(noticeableChange(problem, control), 0.1 * guess);
    problem.scales.controls[control] = scale > 0 || !problem.isFree(control) ? scale : 1;
  }
}

/**
 * Bounds may be far wider than the optimum, which would then be judged on a scale too coarse to see it.
 * Tells whether that is so, and narrows the scale if it is.
 */
export function narrowControlScales(problem: Problem): bool {
  let narrowed = false;
  for (let control = 0; control < controlCount && problem.progress.residual > 0; control++) {
    const scale = problem.scales.controls[control];
    if (!problem.isFree(control) || sizeOfControl(problem, problem.run.controls, control) > SMALLEST_SIZE * scale)
      continue;
    const noticeable = noticeableChange(problem, control);
    const narrower = noticeable > 0 ? 10 * noticeable : SMALLEST_SIZE * scale;
    if (narrower > 0.01 * scale || (noticeable === 0 && problem.run.objectiveVariation() > 0)) continue;
    problem.scales.controls[control] = narrower;
    narrowed = true;
  }
  return narrowed;
}

/** 0 if there is none. Leaving the model's domain at once, as a square root does below 0, says nothing about size. */
function noticeableChange(problem: Problem, control: i32): f64 {
  const run = problem.run;
  runTrials(problem, run, Family.Shifts, control);
  let first = TRIALS;
  for (let slot = 0; slot < stateSlots + constraintCount; slot++) {
    for (let side = 0; side < 2; side++) {
      const unchanged = results[resultOf(side, slot)];
      // A constraint that is only just met is broken by the least shift, to one side alone.
      const violation = min(results[resultOf(0, slot)], results[resultOf(1, slot)]);
      const size = slot < stateSlots ? max(run.peak(slot), abs(run.final(slot))) : violation;
      for (let index = side; index < first && size > 0 && isFinite(unchanged); index += 2) {
        if (!(abs(results[resultOf(index, slot)] - unchanged) < NOTICEABLE * size)) first = index;
      }
    }
  }
  return first < TRIALS ? abs(rung(first)) : 0;
}

/** Two like controls that start equal stay equal, and may so come to rest on a saddle. */
export function breakSymmetry(problem: Problem): void {
  const run = problem.run;
  for (let control = 1; control < controlCount; control++) {
    const shift = (0.01 * problem.scales.controls[control] * control) / controlCount;
    for (let at = control * run.stride, end = at + run.steps; at <= end; at++) {
      const value = run.controls[at];
      run.controls[at] = problem.clip(control, value < problem.upper(control) ? value + shift : value - shift);
    }
  }
}
