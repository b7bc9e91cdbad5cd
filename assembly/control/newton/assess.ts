import { Run } from "../../grid/run";
import { tolerance } from "../../settings";
import { pathCount } from "../../shape";
import { Vec } from "../../vec";
import { residualOf } from "../pontryagin";
import { Problem } from "../problem";
import { barrier } from "./barrier";
import { carriedBy } from "./carried";
import { constraints } from "./constraints";
import { acceptTrial, differentiate, tryOpenLoop } from "./iterate";
import { JunctionKind } from "./junction";
import { Curving, overwrite, readJunctions } from "./junctions";
import { variables } from "./variables";

// Turning the barrier's iterate into an answer, and judging that answer on its own merits.

/** A curvature below this fraction of its stand-in counts as none. */
const FLAT: f64 = 1e-7;

const PATIENT_ROUNDS = 4;

let flatness: f64 = FLAT;
const ease = new Vec();
const saved = new Run();

/** What stands in for d2H/du2 where there is none: the curvature at which the control's whole size costs the stake. */
function standIn(problem: Problem, at: i32): f64 {
  return (problem.scales.objective * barrier.shares[at]) / barrier.sizes[at] / barrier.sizes[at];
}

function ownCurvature(problem: Problem, j: i32, k: i32): f64 {
  const at = variables.index(j, k);
  const own = problem.kkt.curvature[at] * variables.weights[k];
  return own > flatness * standIn(problem, at) ? own : 0;
}

/** The residual of the problem's run under `gradient`, which is in the layout of the controls. */
export function residualUnder(problem: Problem, gradient: Vec): f64 {
  const run = problem.run;
  // Rounding errors that an unstable system magnifies can inflate the stake, and must not hide real curvature.
  flatness = FLAT * min(1, (1e3 * run.objectiveVariation()) / problem.scales.objective);
  ease.zero(gradient.length);
  for (let j = 0; j < variables.free; j++) {
    for (let k = 0; k <= run.steps; k++) {
      const at = variables.index(j, k);
      const own = ownCurvature(problem, j, k);
      ease[at] = 1 / (own > 0 ? own : standIn(problem, at));
    }
  }
  const residual = residualOf(problem, run.controls, gradient, ease, variables.weights);
  if (!variables.hasEnd) return residual;
  const at = variables.endIndex;
  const wanted = min(max(run.end - gradient[at] / standIn(problem, at), variables.earliest), variables.latest);
  return max(residual, abs(wanted - run.end) / run.span);
}

/**
 * Judges the trial with the multipliers held, and keeps it if it is within tolerance.
 * Otherwise the problem is left as it was.
 */
function keepIfOptimal(problem: Problem): bool {
  saved.copy(problem.run);
  const residual = adopt(problem) ? residualUnder(problem, problem.kkt.gradient) : NaN;
  if (residual <= tolerance && constraints.areMet(problem)) {
    problem.progress.residual = residual;
    return true;
  }
  problem.trial.copy(saved);
  adopt(problem);
  return false;
}

function adopt(problem: Problem): bool {
  if (variables.hasEnd && problem.trial.end === problem.trial.controls[variables.endIndex])
    variables.rebase(problem.trial);
  if (!tryOpenLoop(problem)) return false;
  acceptTrial(problem);
  differentiate(problem);
  return true;
}

/** Puts on its bound each variable that only the barrier keeps off it. Needs the gradient at the iterate. */
export function snapToBounds(problem: Problem): bool {
  const trial = problem.trial;
  trial.copy(problem.run);
  residualUnder(problem, problem.kkt.gradient);
  for (let at = 0; at < trial.controls.length; at++) {
    if (barrier.shares[at] === 0) continue;
    const value = trial.controls[at];
    const near = 1e-4 * barrier.sizes[at];
    const wanted = value - problem.kkt.gradient[at] * (at === variables.endIndex ? 1 / standIn(problem, at) : ease[at]);
    const bound = wanted < value ? barrier.lower.bounds[at] : barrier.upper.bounds[at];
    const isStart = at === variables.endIndex && bound === trial.times[0];
    if (abs(bound - value) <= min(near, abs(wanted - value)) && !isStart) trial.controls[at] = bound;
  }
  return keepIfOptimal(problem);
}

/** Finds the junctions of the controls that enter linearly, and if the grid has caught them all, makes them clean. */
export function sharpen(problem: Problem): void {
  const run = problem.run;
  carriedBy(problem).junctionCount = 0;
  problem.isRegular = constraints.weights.length === 0 && !variables.hasEnd;
  for (let j = 0; j < variables.free; j++) {
    let flat = 0;
    let concave = 0;
    for (let k = 0; k <= run.steps; k++) {
      if (ownCurvature(problem, j, k) === 0) flat++;
      if (problem.kkt.curvature[variables.index(j, k)] < 0) concave++;
    }
    const shape = 2 * flat <= run.steps ? Curving.Convex : concave > 0 ? Curving.Concave : Curving.Flat;
    readJunctions(
      problem,
      <i32>variables.controls[j],
      shape === Curving.Convex && concave > 2 ? Curving.Concave : shape,
    );
    if (shape !== Curving.Convex || carriedBy(problem).junctionCount > 0) problem.isRegular = false;
  }
  carriedBy(problem).settled = true;
  for (let i = 0; i < carriedBy(problem).junctionCount; i++)
    if (carriedBy(problem).junctions[i].node < 0) carriedBy(problem).settled = false;
  if (!carriedBy(problem).settled || carriedBy(problem).junctionCount === 0) return;
  if (collapse(problem, true)) return;
  // Another round brings the junctions closer, unless a path constraint is what the clean lines would break.
  if (pathCount === 0 && carriedBy(problem).settlingRounds < PATIENT_ROUNDS) carriedBy(problem).settled = false;
  else collapse(problem, false);
}

function collapse(problem: Problem, interiorToo: bool): bool {
  const trial = problem.trial;
  trial.copy(problem.run);
  for (let i = 0; i < carriedBy(problem).junctionCount; i++) {
    const junction = carriedBy(problem).junctions[i];
    if (junction.kind === JunctionKind.Interior && !interiorToo) continue;
    trial.times[junction.node] = junction.time;
    trial.times[junction.node + 1] = junction.time;
    overwrite(problem, junction, trial);
  }
  return keepIfOptimal(problem);
}
