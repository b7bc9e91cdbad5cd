import { Header, Outcome, Task } from "../../src/layout/index";
import { findBreakpoints } from "../grid/seasons";
import { Block } from "../integrate/block";
import { setup } from "../model";
import { task } from "../settings";
import { constantCount, controlCount, measureCount, overrideCount, stateCount, stateSlots } from "../shape";
import { Vec } from "../vec";
import { COHORT, cohort } from "./group";
import { beginMeasuring, measuringRound } from "./measure";
import { Problem, Stage } from "./problem";
import { report, summaries, summaryLength } from "./report";
import { beginSimulation, simulationRound } from "./simulate";
import { solveRound } from "./solve";
import { beginSolve } from "./start";

// The batch loop. Problems advance in rounds, a grid a round. Nothing that is decided about one depends on
// another, and lanes never mix, so a row's result is the same bit for bit in any batch.

export const inputs = new Vec();

/** Past this many doubles in their grids, a group is finished half at a time. */
const GROUP_BUDGET = 1_500_000;

const overrides = new Block();
const constants = new Block();

export function runBatch(rows: i32): void {
  summaries.resize(rows * summaryLength());
  for (let first = 0; first < rows; first += COHORT) runCohort(first, min(COHORT, rows - first));
}

function runCohort(firstRow: i32, count: i32): void {
  while (cohort.length < count) cohort.push(new Problem());
  const pairs = (count + 1) >> 1;
  overrides.reshape(1, pairs, overrideCount);
  overrides.clear();
  constants.reshape(1, pairs, constantCount);
  for (let i = 0; i < count; i++)
    overrides.scatterRow(0, i, inputs.address((firstRow + i) * (overrideCount + 1)), overrideCount);
  setup(pairs, overrides.row(0), constants.row(0));
  for (let i = 0; i < count; i++) {
    const problem = cohort[i];
    problem.reset(firstRow + i, <i32>inputs[(firstRow + i + 1) * (overrideCount + 1) - 1]);
    constants.gatherRows(i, problem.constants, 1);
  }
  for (let first = 0, next = 0; first < count; first = next) {
    for (let size: f64 = 0; next < count && size <= GROUP_BUDGET; next++) size += begin(cohort[next]);
    finishGroup(first, next);
  }
}

/** Returns the problem's size. */
function begin(problem: Problem): f64 {
  if (problem.constants[Header.Valid] !== 1) {
    problem.outcome = Outcome.Invalid;
    problem.stage = Stage.Done;
    return 0;
  }
  findBreakpoints(problem.constants, problem.breakpoints);
  if (task === Task.Simulate) beginSimulation(problem);
  else beginSolve(problem);
  return sizeOf(problem);
}

function sizeOf(problem: Problem): f64 {
  return <f64>max(problem.run.steps, problem.finer.steps) * (stateSlots + controlCount + 1);
}

function finishGroup(from: i32, to: i32): void {
  while (true) {
    from = retire(from, to);
    if (from === to) return;
    let size: f64 = 0;
    let computing = false;
    for (let i = from; i < to; i++) {
      size += sizeOf(cohort[i]);
      if (cohort[i].stage < Stage.Finished) computing = true;
    }
    if (size > GROUP_BUDGET && to - from > 2) {
      const middle = from + (((to - from + 2) >> 2) << 1);
      finishGroup(from, middle);
      from = middle;
    } else if (!computing) measuringRound(from, to);
    else if (task === Task.Simulate) simulationRound(from, to);
    else solveRound(from, to);
  }
}

/** Reports the problems that are done and moves them to the front. Returns where the rest begin. */
function retire(from: i32, to: i32): i32 {
  for (let i = from; i < to; i++) {
    const problem = cohort[i];
    if (problem.stage === Stage.Finished) {
      problem.stage = measureCount > 0 && problem.run.isFinite(stateCount) ? Stage.Measuring : Stage.Done;
      if (problem.stage === Stage.Measuring) beginMeasuring(problem);
    }
    if (problem.stage !== Stage.Done) continue;
    report(problem);
    problem.releaseIfLarge();
    cohort[i] = cohort[from];
    cohort[from++] = problem;
  }
  return from;
}
