import { Detail, Header, NEGATIVE_THRESHOLD, Note, Outcome, Part, Summary, Task, Trait } from "../../src/layout/index";
import { deliver } from "../host";
import { forwardMeasuring } from "../integrate/measures";
import { tape } from "../integrate/tape";
import { describeOptimum } from "../optimise/describe";
import { detail, task } from "../settings";
import { constraintCount, hasTrait, isSigned, measureCount, stateCount } from "../shape";
import { Vec } from "../vec";
import { failure, locateFailure } from "./failure";
import { loadAlone } from "./lanes";
import { Problem } from "./problem";

export const summaries = new Vec();

export function summaryLength(): i32 {
  return Summary.Length + stateCount + measureCount;
}

export function report(problem: Problem): void {
  const at = problem.row * summaryLength();
  const run = problem.run;
  const isValid = problem.outcome !== Outcome.Invalid;
  const hasStates = isValid && run.isFinite(stateCount);
  if (hasStates && detail !== Detail.Summary && hasTrait(Trait.Quotients) && metZeroOverZero(problem)) {
    problem.notes |= Note.ZeroOverZero;
  }
  summaries[at + Summary.Outcome] = problem.outcome;
  summaries[at + Summary.Objective] = hasStates && run.isFinite() ? run.objective : NaN;
  summaries[at + Summary.Iterations] = problem.iterations;
  summaries[at + Summary.Residual] = problem.residual;
  summaries[at + Summary.ErrorEstimate] = hasStates ? problem.error : NaN;
  summaries[at + Summary.Steps] = isValid ? problem.steps : 0;
  summaries[at + Summary.Notes] = isValid ? notesOn(problem) : 0;
  for (let state = 0; state < stateCount; state++)
    summaries[at + Summary.Length + state] = hasStates ? run.final(state) : NaN;
  for (let measure = 0; measure < measureCount; measure++) {
    summaries[at + Summary.Length + stateCount + measure] =
      problem.measures.length > 0 ? problem.measures[measure] : NaN;
  }
  if (isValid && detail !== Detail.Summary) deliverArrays(problem);
}

function notesOn(problem: Problem): i32 {
  for (let state = 0; state < stateCount; state++) {
    const initial = problem.constants[Header.Length + state];
    const threshold = NEGATIVE_THRESHOLD * (initial > 0 ? initial : problem.peaks[state]);
    if (!isSigned(state) && initial >= 0 && problem.lows[state] < threshold) return problem.notes | Note.Negative;
  }
  return problem.notes;
}

/** Watching for 0/0 would slow every step, so it is done only for a result that can say so, in a pass of its own. */
function metZeroOverZero(problem: Problem): bool {
  tape.open(1, problem.run.steps, false);
  loadAlone(problem, problem.run);
  forwardMeasuring(tape);
  return load<i64>(tape.constants.cell(0, 0, Header.ZeroOverZero)) !== 0;
}

function hand(problem: Problem, part: Part, values: Vec): void {
  deliver(problem.row, part, values.start, values.length);
}

function deliverArrays(problem: Problem): void {
  const run = problem.run;
  hand(problem, Part.Times, run.times);
  hand(problem, Part.States, run.states);
  hand(problem, Part.Controls, run.controls);
  if (!run.isFinite()) {
    locateFailure(problem, run.steps);
    hand(problem, Part.Failure, failure);
  }
  if (detail !== Detail.Everything || task === Task.Simulate) return;
  hand(problem, Part.History, problem.history);
  if (!run.isFinite()) return;
  describeOptimum(problem);
  hand(problem, Part.Costates, problem.costates);
  hand(problem, Part.Switching, problem.gradient);
  hand(problem, Part.Curvature, problem.curvature);
  if (constraintCount === 0 || problem.forces.length === 0) return;
  hand(problem, Part.Violations, problem.violations);
  hand(problem, Part.Multipliers, problem.forces);
}
