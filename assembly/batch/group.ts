import { Header } from "../../src/layout/index";
import { discrepancy } from "../grid/discrepancy";
import { forward } from "../integrate/rk4";
import { laneLimit, tape } from "../integrate/tape";
import { controlCount, lagSlot, tapCount } from "../shape";
import { gatherLinkedStates, gatherStates, loadConstants, loadLane } from "./lanes";
import { Problem, Stage } from "./problem";

/** Enough problems to keep the lanes full while some finish before others. */
export const COHORT = 32;

/** Grows as rows need it. */
export const cohort: Problem[] = [];

/** The problems that `bySize` has picked. */
export const picked = new StaticArray<Problem>(COHORT);
const sizes = new StaticArray<i32>(COHORT);

/**
 * Calls `act` once for each grid size among the problems `from` to `to`, with those of that size in `picked`.
 * `sizeOf` gives 0 for a problem that is to be left out.
 */
export function bySize(
  from: i32,
  to: i32,
  sizeOf: (problem: Problem) => i32,
  act: (count: i32, steps: i32) => void,
): void {
  for (let i = from; i < to; i++) sizes[i] = sizeOf(cohort[i]);
  for (let i = from; i < to; i++) {
    const steps = sizes[i];
    if (steps === 0) continue;
    let count = 0;
    for (let j = i; j < to; j++) {
      if (sizes[j] !== steps) continue;
      sizes[j] = 0;
      picked[count++] = cohort[j];
    }
    act(count, steps);
  }
}

/** Loads as many picked problems from `first` on as the lanes take, and returns how many. */
export function loadPicked(first: i32, count: i32, steps: i32, finer: bool): i32 {
  const lanes = min(count - first, laneLimit(steps, false));
  let skipping = finer ? picked[first].skipping : 0;
  for (let lane = 0; lane < lanes; lane++) if (picked[first + lane].skipping !== skipping) skipping = 0;
  tape.open(lanes, steps, false, skipping);
  const leader = picked[first];
  const shared = finer ? leader.finer : leader.run;
  let isShared = controlCount === 0;
  for (let lane = 1; lane < lanes && isShared; lane++) {
    const problem = picked[first + lane];
    const discounts = problem.constants[Header.Discount] === leader.constants[Header.Discount];
    const isAlike =
      problem.evenGrid > 0 && problem.evenGrid === leader.evenGrid && problem.thinning === leader.thinning;
    isShared = discounts && (isAlike || shared.times.equals((finer ? problem.finer : problem.run).times));
    for (let slot = lagSlot; slot < lagSlot + tapCount; slot++)
      if (problem.constants[slot] !== leader.constants[slot]) isShared = false;
  }
  tape.isInStep = isShared;
  for (let lane = 0; lane < 2 * tape.pairs; lane++) {
    const problem = picked[first + min(lane, lanes - 1)];
    if (isShared && lane > 0) loadConstants(lane, problem);
    else loadLane(lane, problem, finer ? problem.finer : problem.run);
  }
  if (isShared) tape.rows.spreadFirstLane(steps + 1);
  return lanes;
}

function isActive(problem: Problem): bool {
  return problem.stage < Stage.Finished;
}

/** Integrates each active problem on its grid, unless that is done already, and on its finer grid; sets `gap`. */
export function compareGrids(from: i32, to: i32): void {
  bySize(
    from,
    to,
    (problem: Problem): i32 => (isActive(problem) && !problem.run.integrated ? problem.run.steps : 0),
    integrateRuns,
  );
  bySize(from, to, (problem: Problem): i32 => (isActive(problem) ? problem.finer.steps : 0), integrateFiner);
}

function integrateRuns(count: i32, steps: i32): void {
  for (let first = 0, lanes = 0; first < count; first += lanes) {
    lanes = loadPicked(first, count, steps, false);
    forward(tape);
    for (let lane = 0; lane < lanes; lane++) gatherStates(lane, picked[first + lane].run);
  }
}

/** An objective this small beside what is at stake counts as zero, and has no relative error to speak of. */
export const NEGLIGIBLE_OBJECTIVE: f64 = 1e-6;

function integrateFiner(count: i32, steps: i32): void {
  for (let first = 0, lanes = 0; first < count; first += lanes) {
    lanes = loadPicked(first, count, steps, true);
    forward(tape);
    for (let lane = 0; lane < lanes; lane++) {
      const problem = picked[first + lane];
      if (problem.keepsFiner) gatherStates(lane, problem.finer);
      gatherLinkedStates(lane, problem);
      problem.gap = discrepancy(
        problem.run,
        problem.finer,
        problem.linked,
        problem.peaks,
        problem.lows,
        NEGLIGIBLE_OBJECTIVE * problem.stake,
      );
    }
  }
}
