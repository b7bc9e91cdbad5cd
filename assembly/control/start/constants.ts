import { Run } from "../../grid/run";
import { constraintCount, controlCount, stateCount, stateSlots } from "../../shape";
import { Vec } from "../../vec";
import { Problem } from "../problem";
import { Family, resultOf, runTrials, setTrial, TRIALS, trialResults } from "./trials";

// Searching for a constant first guess, where the idle controls blow up or break the constraints.

/** A trial whose result changes by more than this when its steps are halved is not believed. */
const BELIEVED: f64 = 0.05;

const coarseResults = new Vec();
const typicalViolations = new Vec();

function isBelieved(problem: Problem, index: i32): bool {
  for (let slot = 0; slot < stateSlots; slot++) {
    const value = trialResults[resultOf(index, slot)];
    const size = abs(value) + abs(problem.run.state(0, slot));
    if (!(abs(value - coarseResults[resultOf(index, slot)]) <= BELIEVED * size && size < Infinity)) return false;
  }
  return true;
}

/** The sum of a trial's violations, each against its typical size among the first trials that were believed. */
function violationOf(index: i32): f64 {
  let sum: f64 = 0;
  for (let constraint = 0; constraint < constraintCount; constraint++) {
    const violation = trialResults[resultOf(index, stateSlots + constraint)];
    if (violation !== 0) sum += violation / typicalViolations[constraint];
  }
  return sum;
}

/** A mean of fourth roots, so that the trials that run away do not set the size. */
function noteViolations(problem: Problem): void {
  for (let constraint = 0; constraint < constraintCount; constraint++) {
    if (typicalViolations[constraint] > 0) continue;
    let sum: f64 = 0;
    let count = 0;
    for (let index = 0; index < TRIALS; index++) {
      const violation = trialResults[resultOf(index, stateSlots + constraint)];
      if (!(violation > 0 && isBelieved(problem, index))) continue;
      sum += sqrt(sqrt(violation));
      count++;
    }
    if (count > 0) typicalViolations[constraint] = (sum * sum * sum * sum) / count / count / count / count;
  }
}

/**
 * Makes the guess the constant controls that come closest to the constraints, and of those the best, among the ones
 * that do not blow up. Tells whether there are any. `fine` is a finer grid.
 * Needs the controls' scales unless the search is `wide`.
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
    coarseResults.copy(trialResults);
    runTrials(problem, fine, family, control);
    noteViolations(problem);
    for (let index = 0; index < TRIALS; index++) {
      const violation = violationOf(index);
      const objective = trialResults[resultOf(index, stateCount)];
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
