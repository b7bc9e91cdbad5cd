import { Task, Trait } from "../../src/layout/index";
import { picked } from "../batch/group";
import { loadControls, loadGrid } from "../batch/lanes";
import { Problem } from "../batch/problem";
import { backward } from "../integrate/adjoint";
import { forward } from "../integrate/rk4";
import { laneLimit, tape } from "../integrate/tape";
import { task } from "../settings";
import { hasTrait } from "../shape";
import { Classic } from "./classic";
import { Descent } from "./descent";
import { Sweeper } from "./sweeper";

// Made as they are needed, so that a single solve starts quickly.
const descents: Sweeper[] = [];
const classics: Sweeper[] = [];

/** The forward-backward sweep over the picked problems. A lane whose problem finishes takes the next. */
export function sweepPicked(count: i32, steps: i32): void {
  const sweepers = task === Task.SolveClassically ? classics : descents;
  const capacity = min(count, laneLimit(steps, true));
  while (sweepers.length < capacity)
    sweepers.push(task === Task.SolveClassically ? <Sweeper>new Classic() : <Sweeper>new Descent());
  tape.open(capacity, steps, true);
  let lanes = 0;
  for (let waiting = 0; waiting < count || lanes > 0; ) {
    const needsCurvature =
      (waiting < count && lanes < capacity) || task === Task.SolveClassically || !hasTrait(Trait.SteadyCurvature);
    while (waiting < count && lanes < capacity) sweepers[lanes++].adopt(picked[waiting++]);
    loadLanes(sweepers, lanes);
    forward(tape);
    let needsGradient = false;
    for (let lane = 0; lane < lanes; lane++) if (sweepers[lane].needsGradient(lane)) needsGradient = true;
    if (needsGradient) backward(tape, needsCurvature);
    // From the last lane down, so that the one moved into a gap has been read already.
    for (let lane = lanes - 1; lane >= 0; lane--) {
      const sweeper = sweepers[lane];
      if (sweeper.update(changetype<Problem>(sweeper.problem), lane)) continue;
      sweepers[lane] = sweepers[--lanes];
      sweepers[lanes] = sweeper;
      sweepers[lane].isLoaded = false;
    }
  }
}

function loadLanes(sweepers: Sweeper[], lanes: i32): void {
  tape.pairs = (lanes + 1) >> 1;
  for (let lane = 0; lane < 2 * tape.pairs; lane++) {
    // Half a pair that is left over repeats its neighbour.
    const sweeper = sweepers[min(lane, lanes - 1)];
    const problem = changetype<Problem>(sweeper.problem);
    if (!sweeper.isLoaded || lane === lanes) loadGrid(lane, problem, problem.run);
    loadControls(lane, problem.run);
    sweeper.isLoaded = true;
    problem.run.integrated = false;
  }
}
