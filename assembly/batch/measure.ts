import { Note, Outcome, Reduction, Trait } from "../../src/layout/index";

import { localErrors, refineWorst, subdivide } from "../grid/refine";

import { Run } from "../grid/run";

import { bends, forwardMeasuring, measured } from "../integrate/measures";
import { tape } from "../integrate/tape";
import { accuracy, fixedSteps, mostSteps } from "../settings";
import { hasTrait, measureCount, measureStartSlot, reductionOf } from "../shape";
import { Vec } from "../vec";
import { bySize, loadPicked, picked } from "./group";
import { Problem, Stage } from "./problem";

// Measures are taken on a grid of their own, `finer`, which starts as the result's grid and is halved until each has
// met the accuracy. So asking for a measure never changes the rest of the row.

const MOST_LOCAL_ROUNDS = 40;
const SHORTEST_STEP: f64 = 1e-12;

const spare = new Run();
const links = new Vec();

export function beginMeasuring(problem: Problem): void {
  problem.localRounds = problem.skipping = 0;
  problem.finer.copy(problem.run);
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
  const isRough = hasTrait(Trait.RoughlyMeasured);
  const finer = problem.finer;
  if (isFirst) {
    problem.measures.resize(measureCount);
    problem.agreements.zero(measureCount);
  }
  // Two grids can agree by chance on a measure that jumps.
  const needed = isRough ? 2 : 1;
  localErrors.zero(isRough ? finer.steps : 0);
  let pending = false;
  for (let measure = 0; measure < measureCount; measure++) {
    if (problem.agreements[measure] >= needed) continue;
    const reduction = reductionOf(measure);
    const duration = finer.end - startOf(problem, measure);
    // An unstable path can be replayed on its own grid alone.
    const isUnstable = (problem.notes & Note.Unstable) !== 0;
    const value = duration < 0 ? NaN : measured.get(0, lane, measure) / (reduction === Reduction.Mean ? duration : 1);
    const extent = reduction === Reduction.Integral ? duration : 1;
    const allowed = accuracy * max(abs(value), 0.01 * measured.get(1, lane, measure) * extent);
    const isFinal =
      fixedSteps > 0 ||
      isUnstable ||
      reduction === Reduction.Final ||
      !isFinite(value) ||
      problem.outcome !== Outcome.Success;
    const agrees = !isFirst && !problem.refinedLocally && abs(value - problem.measures[measure]) <= allowed;
    problem.agreements[measure] = isFinal ? needed : agrees ? problem.agreements[measure] + 1 : 0;
    problem.measures[measure] = value;
    if (problem.agreements[measure] >= needed) continue;
    pending = true;
    for (let k = 0; k < localErrors.length; k++) {
      const share = reduction === Reduction.Maximum ? 1 : (finer.length(k) * extent) / duration;
      if (finer.length(k) > SHORTEST_STEP * duration)
        localErrors[k] = max(localErrors[k], (bends.get(k, lane, measure) * share) / allowed);
    }
  }
  if (pending && 2 * finer.steps <= mostSteps) {
    spare.copy(finer);
    problem.refinedLocally =
      isRough && problem.localRounds++ < MOST_LOCAL_ROUNDS && refineWorst(spare, finer, links, 0.3);
    if (!problem.refinedLocally) subdivide(spare, finer, links, 2);
    return;
  }
  if (pending) problem.outcome = Outcome.GridLimit;
  problem.stage = Stage.Done;
}
