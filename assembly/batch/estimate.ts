import { Outcome, Task, Trait } from "../../src/layout/index";
import { relative, SMALLEST_JUDGED } from "../grid/discrepancy";
import { accuracy, fixedSteps, task } from "../settings";
import { hasTrait, isSigned, stateCount, stateSlots } from "../shape";
import { NEGLIGIBLE_OBJECTIVE } from "./group";
import { isOnLastGrid } from "./ladder";
import { Problem } from "./problem";

// Estimating an optimum's error from the grid before.

/** On a grid whose `gap` is above this, the states are too wrong for a failure there to mean anything. */
export const RESOLVED: f64 = 1e-2;

/** The integration error on the last coarser grid, scaled to this one with a margin. */
export function scaledGap(problem: Problem): f64 {
  const growth = <f64>problem.steps / problem.coarserSteps;
  return (4 * problem.gap) / (growth * growth * growth * growth);
}

/** On a fixed grid, a smooth problem's estimate from a much coarser grid spares a pass on a finer one. */
export function inheritsEstimate(problem: Problem): bool {
  if (fixedSteps !== problem.steps || task !== Task.Solve || problem.needsNewton || problem.outcome !== Outcome.Success)
    return false;
  if (hasTrait(Trait.Rough | Trait.Rooted)) return false;
  // Whether a population turns negative must be seen on the grid itself.
  for (let state = 0; state < stateCount; state++) if (!isSigned(state) && problem.lows[state] < 0) return false;
  return problem.coarserSteps > 0 && problem.gap <= 0.1 * RESOLVED && scaledGap(problem) <= 0.1 * accuracy;
}

export function rememberFinal(problem: Problem, fromFiner: bool): void {
  problem.coarserSteps = problem.steps;
  problem.coarserFinal.resize(stateSlots);
  for (let slot = 0; slot < stateSlots; slot++)
    problem.coarserFinal[slot] = (fromFiner ? problem.finer : problem.run).final(slot);
}

/** Estimates the error of having only straight pieces of control, from the optimum on the last coarser grid. */
export function differenceFromCoarser(problem: Problem, fromFiner: bool): f64 {
  // On a fixed grid whose half was too coarse to trust, the integration error is the one that counts.
  if (problem.coarserSteps === 0) return isOnLastGrid(problem) && problem.gap > accuracy ? 0 : Infinity;
  const run = problem.run;
  const accurate = fromFiner ? problem.finer : run;
  const growth = <f64>problem.steps / problem.coarserSteps;
  // An adapted grid is not refined as much everywhere.
  const ratio = problem.spacing.isEven || !problem.regular ? growth : 0.8 * growth;
  // Second order can be counted on only where the Hamiltonian determines a continuous control.
  const divisor = (problem.regular ? ratio * ratio : ratio) - 1;
  const size = max(
    max(abs(run.objective), SMALLEST_JUDGED * run.peak(stateCount)),
    NEGLIGIBLE_OBJECTIVE * problem.stake,
  );
  const objective = relative(accurate.objective - problem.coarserFinal[stateCount], size);
  if (!problem.regular) return objective / divisor;
  let states: f64 = 0;
  for (let state = 0; state < stateCount; state++) {
    const stateSize = max(abs(run.final(state)), 10 * SMALLEST_JUDGED * problem.peaks[state]);
    states = max(states, relative(accurate.final(state) - problem.coarserFinal[state], stateSize));
  }
  // The objective's error is quadratic in that of the controls. States far beyond that are rounding noise around 0.
  return max(objective, min(states, 1e3 * sqrt(objective))) / divisor;
}
