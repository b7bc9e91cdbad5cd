import { Header } from "../../../../src/layout/index";
import { integrateAlone } from "../../../grid/lanes";
import { accuracy } from "../../../settings";
import { constraintCount, controlCount, pathCount } from "../../../shape";
import { sizeOfObjective } from "../../estimate";
import { lagrangianOnTape } from "../../poll";
import { Problem } from "../../problem";
import { Carried } from "../carried";
import { Variables } from "../variables";
import { finestSpacing, Junction, Junctions } from "./junction";
import { layOutJunctions } from "./layout";

/** Passes over all the jumps, each by compass search from this fraction of the horizon down. */
const MOST_ROUNDS = 30;
const FIRST_STRIDE: f64 = 0.05;
/** A move must gain this share of the accuracy. */
const NOTICEABLE: f64 = 0.05;
/** A new grid and a pass over it, as a share of a Newton iteration. */
const TRIAL_WORK: f64 = 0.1;
/**
 * As fractions of the horizon: a final time this near a breakpoint has been stopped by it, and is tried
 * this far past.
 */
const STOPPED: f64 = 1e-5;
const CROSSING: f64 = 1e-3;
/**
 * With constraints the Lagrangian is nearly flat in the final time, so only a loss of this share of the
 * scale deters.
 */
const REAL_LOSS: f64 = 1e-3;

/**
 * Where the Hamiltonian has two separate minima in a control, as under a concave cost, every node can sit in one of
 * them while the jump between is in the wrong place: no small change of the values moves it. So it is moved directly.
 * Tells whether any jump has moved.
 */
export function searchJumpTimes(problem: Problem, junctions: Junctions): bool {
  let rounds = 0;
  // The samples of a path constraint belong to one grid, and cannot price another.
  while (pathCount === 0 && rounds < MOST_ROUNDS && searchEach(problem, junctions)) rounds++;
  return rounds > 0;
}

function searchEach(problem: Problem, junctions: Junctions): bool {
  const run = problem.run;
  const noticeable = NOTICEABLE * accuracy * sizeOfObjective(problem);
  let moved = false;
  for (let i = 0; i < junctions.count; i++) {
    const junction = junctions.at(i);
    if (!junction.isStuck) continue;
    const original = junction.time;
    const before = valueWith(problem, junctions);
    let best = before;
    for (let stride = FIRST_STRIDE * run.span; stride > finestSpacing(run); ) {
      const from = junction.time;
      for (let sign: f64 = -1; sign <= 1 && junction.time === from; sign += 2) {
        if (!isClear(problem, junctions, junction, from + sign * stride)) continue;
        junction.moveTo(from + sign * stride);
        const value = valueWith(problem, junctions);
        if (value < best) best = value;
        else junction.moveTo(from);
      }
      if (junction.time === from) stride *= 0.5;
    }
    if (best < before - noticeable) moved = true;
    else junction.moveTo(original);
  }
  return moved;
}

function valueWith(problem: Problem, junctions: Junctions): f64 {
  problem.progress.work += TRIAL_WORK * problem.steps;
  layOutJunctions(problem, junctions, problem.steps);
  integrateAlone(problem, problem.trial, false);
  return lagrangianOnTape(problem);
}

/** Whether a jump can go to `time` without passing an end, or another jump of its control. */
function isClear(problem: Problem, junctions: Junctions, junction: Junction, time: f64): bool {
  for (let i = 0; i < junctions.count; i++) {
    const other = junctions.at(i);
    if (
      other !== junction &&
      other.control === junction.control &&
      (other.time - time) * (other.time - junction.time) <= 0
    )
      return false;
  }
  return time > problem.run.times[0] && time < problem.run.end;
}

/** If a breakpoint stopped a free final time and the far side of it is better, has the next grid start there. */
export function crossesBreakpoint(problem: Problem, carried: Carried, variables: Variables): bool {
  if (!variables.hasEnd) return false;
  const run = problem.run;
  const earliest = problem.constants[Header.EarliestEnd];
  const latest = problem.constants[Header.End];
  const range = variables.finalTime;
  const junctions = carried.junctions;
  const endIndex = controlCount * run.stride;
  const nudge = CROSSING * run.span;
  const isLow = run.end - range.earliest < STOPPED * run.span && range.earliest > earliest;
  const isHigh = range.latest - run.end < STOPPED * run.span && range.latest < latest;
  const breakpoint = isLow ? range.earliest : range.latest;
  if (!(isLow || isHigh) || breakpoint === carried.crossed) return false;
  const here = pathCount > 0 ? Infinity : valueWith(problem, junctions);
  run.controls[endIndex] = min(max(breakpoint + (isLow ? -nudge : nudge), earliest), latest);
  if (
    pathCount > 0 ||
    valueWith(problem, junctions) < here + (constraintCount > 0 ? REAL_LOSS * problem.scales.objective : 0)
  ) {
    carried.crossed = breakpoint;
    return true;
  }
  run.controls[endIndex] = run.end;
  return false;
}

/**
 * If a breakpoint kept the final time too early to meet the constraints, has the next grid end halfway to
 * the latest.
 */
export function allowsMoreTime(problem: Problem, variables: Variables): bool {
  const run = problem.run;
  const stop = variables.finalTime.latest;
  const latest = problem.constants[Header.End];
  if (stop === latest || stop - run.end > CROSSING * run.span) return false;
  run.controls[controlCount * run.stride] = 0.5 * (stop + latest);
  return true;
}
