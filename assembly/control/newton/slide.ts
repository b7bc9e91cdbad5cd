import { Header } from "../../../src/layout/index";
import { integrateAlone } from "../../grid/lanes";
import { accuracy } from "../../settings";
import { constraintCount, pathCount } from "../../shape";
import { lagrangianOnTape } from "../poll";
import { Problem } from "../problem";
import { carriedBy } from "./carried";
import { Junction } from "./junction";
import { finestSpacing } from "./junctions";
import { layOutJunctions } from "./regrid";
import { variables } from "./variables";

const MOST_ROUNDS = 30;

/**
 * Where the Hamiltonian has two separate minima in a control, as under a concave cost, every node can sit in one of
 * them while the jump between is in the wrong place: no small change of the values moves it. So it is moved directly.
 * Tells whether any jump has moved.
 */
export function slideJumps(problem: Problem): bool {
  let rounds = 0;
  // The samples of a path constraint belong to one grid, and cannot price another.
  while (pathCount === 0 && rounds < MOST_ROUNDS && slideEach(problem)) rounds++;
  return rounds > 0;
}

function slideEach(problem: Problem): bool {
  const run = problem.run;
  const noticeable = 0.05 * accuracy * max(abs(run.objective), 1e-3 * run.objectiveVariation());
  let moved = false;
  for (let i = 0; i < carriedBy(problem).junctionCount; i++) {
    const junction = carriedBy(problem).junctions[i];
    if (!junction.isStuck) continue;
    const original = junction.time;
    const before = valueWith(problem);
    let best = before;
    for (let stride = 0.05 * run.span; stride > finestSpacing(run); ) {
      const from = junction.time;
      for (let sign: f64 = -1; sign <= 1 && junction.time === from; sign += 2) {
        if (!isClear(problem, junction, from + sign * stride)) continue;
        junction.moveTo(from + sign * stride);
        const value = valueWith(problem);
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

function valueWith(problem: Problem): f64 {
  // Against a Newton iteration, this costs about a tenth.
  problem.progress.work += 0.1 * problem.steps;
  layOutJunctions(problem, problem.steps);
  integrateAlone(problem, problem.trial, false);
  return lagrangianOnTape(problem);
}

/** Whether a jump can go to `time` without passing an end, or another jump of its control. */
function isClear(problem: Problem, junction: Junction, time: f64): bool {
  for (let i = 0; i < carriedBy(problem).junctionCount; i++) {
    const other = carriedBy(problem).junctions[i];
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
export function crossesBreakpoint(problem: Problem): bool {
  if (!variables.hasEnd) return false;
  const run = problem.run;
  const earliest = problem.constants[Header.EarliestEnd];
  const latest = problem.constants[Header.End];
  const nudge = 1e-3 * run.span;
  const isLow = run.end - variables.earliest < 0.01 * nudge && variables.earliest > earliest;
  const isHigh = variables.latest - run.end < 0.01 * nudge && variables.latest < latest;
  const breakpoint = isLow ? variables.earliest : variables.latest;
  if (!(isLow || isHigh) || breakpoint === carriedBy(problem).crossed) return false;
  const here = pathCount > 0 ? Infinity : valueWith(problem);
  run.controls[variables.endIndex] = min(max(breakpoint + (isLow ? -nudge : nudge), earliest), latest);
  // With constraints the Lagrangian is nearly flat in the final time, so only a real jump in the payoff deters.
  if (pathCount > 0 || valueWith(problem) < here + (constraintCount > 0 ? 1e-3 * problem.scales.objective : 0)) {
    carriedBy(problem).crossed = breakpoint;
    return true;
  }
  run.controls[variables.endIndex] = run.end;
  return false;
}
