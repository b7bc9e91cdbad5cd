import { Outcome, Reduction } from "../../src/layout/index";
import { Knot, knots } from "../grid/knots";
import { subdivide } from "../grid/refine";
import { resampleControls } from "../grid/resample";
import { Run } from "../grid/run";
import { EVEN } from "../grid/spacing";
import { forwardMeasuring, measured } from "../integrate/measures";
import { tape } from "../integrate/tape";
import { accuracy, fixedSteps, mostSteps } from "../settings";
import { measureCount, measureStartSlot, reductionOf } from "../shape";
import { Vec } from "../vec";
import { bySize, loadPicked, picked } from "./group";
import { Problem, Stage } from "./problem";

// Measures are taken on a grid of their own, `finer`, which starts as the result's grid and is halved until each has
// met the accuracy. So asking for a measure never changes the rest of the row.

const spare = new Run();
const links = new Vec();

export function beginMeasuring(problem: Problem): void {
  const run = problem.run;
  let skips = false;
  for (let measure = 0; measure < measureCount; measure++) if (startOf(problem, measure) > run.times[0]) skips = true;
  if (!skips) {
    problem.finer.copy(run);
    return;
  }
  knots.reset(run.times[0], run.end);
  knots.addNodesOf(run);
  for (let measure = 0; measure < measureCount; measure++) knots.add(startOf(problem, measure), Knot.Kink);
  knots.layOut(problem.finer, 0, EVEN, false);
  resampleControls(run, problem.finer);
}

function startOf(problem: Problem, measure: i32): f64 {
  return max(problem.constants[measureStartSlot + measure], problem.run.times[0]);
}

export function measuringRound(from: i32, to: i32): void {
  bySize(
    from,
    to,
    (problem: Problem): i32 => (problem.stage === Stage.Measuring ? problem.finer.steps : 0),
    measurePicked,
  );
}

function measurePicked(count: i32, steps: i32): void {
  for (let first = 0, lanes = 0; first < count; first += lanes) {
    lanes = loadPicked(first, count, steps, true);
    forwardMeasuring(tape);
    for (let lane = 0; lane < lanes; lane++) judge(picked[first + lane], lane);
  }
}

function judge(problem: Problem, lane: i32): void {
  const isFirst = problem.measures.length === 0;
  if (isFirst) {
    problem.measures.resize(measureCount);
    problem.measuresSettled.zero(measureCount);
  }
  let pending = false;
  for (let measure = 0; measure < measureCount; measure++) {
    if (problem.measuresSettled[measure]) continue;
    const reduction = reductionOf(measure);
    const duration = problem.run.end - startOf(problem, measure);
    const value = duration < 0 ? NaN : measured.get(0, lane, measure) / (reduction === Reduction.Mean ? duration : 1);
    const peak = measured.get(1, lane, measure) * (reduction === Reduction.Integral ? duration : 1);
    const allowed = accuracy * max(abs(value), 0.01 * peak);
    const agrees = !isFirst && abs(value - problem.measures[measure]) <= allowed;
    problem.measures[measure] = value;
    if (
      agrees ||
      fixedSteps > 0 ||
      reduction === Reduction.Final ||
      !isFinite(value) ||
      problem.outcome !== Outcome.Success
    ) {
      problem.measuresSettled[measure] = 1;
    } else pending = true;
  }
  if (pending && 2 * problem.finer.steps <= mostSteps) {
    spare.copy(problem.finer);
    subdivide(spare, problem.finer, links, 2);
    return;
  }
  if (pending) problem.outcome = Outcome.GridLimit;
  problem.stage = Stage.Done;
}
