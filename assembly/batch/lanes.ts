import { Header } from "../../src/layout/index";
import { Run } from "../grid/run";
import { Block } from "../integrate/block";
import { forward } from "../integrate/rk4";
import { tape } from "../integrate/tape";
import { exp } from "../math/exponential";
import { mul, splat, sub } from "../math/lanes";
import { constantCount, controlCount, isDiscounted, stateSlots } from "../shape";
import { Vec } from "../vec";
import { Problem } from "./problem";

// Moving problems on to the tape's lanes, and results off them.

// Kept, since neighbouring rows mostly share their grid and their discount.
const discounts = new Vec();
const discountTimes = new Vec();
let discountRate: f64 = 0;

export function loadConstants(lane: i32, problem: Problem): void {
  tape.constants.scatterRow(0, lane, problem.constants.start, constantCount);
}

/** Loads everything but the controls. */
export function loadGrid(lane: i32, problem: Problem, run: Run): void {
  loadConstants(lane, problem);
  tape.rows.scatterColumn(lane, 0, run.times.start, run.steps + 1);
  if (!isDiscounted) return;
  const rate = -0.5 * problem.constants[Header.Discount];
  if (rate !== discountRate || !run.times.equals(discountTimes)) {
    discountRate = rate;
    discountTimes.copy(run.times);
    discounts.resize(run.stride);
    const start = splat(run.times[0]);
    for (let k = 0; k <= run.steps; k += 2) discounts.setPair(k, exp(mul(splat(rate), sub(run.times.pair(k), start))));
  }
  tape.rows.scatterColumn(lane, controlCount + 1, discounts.start, run.steps + 1);
}

export function loadControls(lane: i32, run: Run): void {
  for (let control = 0; control < controlCount; control++) {
    tape.rows.scatterColumn(lane, control + 1, run.controls.address(control * run.stride), run.steps + 1);
  }
}

export function loadLane(lane: i32, problem: Problem, run: Run): void {
  loadGrid(lane, problem, run);
  loadControls(lane, run);
}

/** Loads one run into both lanes of the first pair, so that the idle one holds no leftovers. */
export function loadAlone(problem: Problem, run: Run): void {
  for (let lane = 0; lane < 2; lane++) loadLane(lane, problem, run);
}

/** Copies a block that has a row's layout into a vector that has the controls' layout. */
export function gatherByControl(block: Block, lane: i32, run: Run, target: Vec): void {
  const stride = run.stride;
  target.resize(run.controls.length);
  for (let control = 0; control < controlCount; control++) {
    target[(control + 1) * stride - 1] = 0;
    block.gatherColumn(lane, control + 1, target.address(control * stride), run.steps + 1);
  }
  target.setPair(controlCount * stride, f64x2.splat(0));
}

/** The gradient, with 0 for a held control: its derivative may not even exist. */
export function gatherFreeGradient(lane: i32, problem: Problem, gradient: Vec): void {
  const stride = problem.run.stride;
  gatherByControl(tape.rowGradients, lane, problem.run, gradient);
  for (let control = 0; control < controlCount; control++) {
    if (!problem.isFree(control)) memory.fill(gradient.address(control * stride), 0, (<usize>stride) << 3);
  }
}

export function gatherStates(lane: i32, run: Run): void {
  tape.states.gatherRows(lane, run.states, run.steps + 2);
  gatherFinals(lane, run);
  run.integrated = true;
}

/** Gathers the finer run's states at the coarser run's nodes. */
export function gatherLinkedStates(lane: i32, problem: Problem): void {
  const links = problem.links;
  const width = (<usize>stateSlots) << 3;
  problem.linked.resize(links.length * stateSlots);
  for (let k = 0, target = problem.linked.start; k < links.length; k++, target += width) {
    tape.states.gatherRow(tape.skipping > 0 ? k : <i32>links[k], lane, target);
  }
  gatherFinals(lane, problem.finer);
}

function gatherFinals(lane: i32, run: Run): void {
  run.finals.resize(stateSlots);
  tape.states.gatherRow(tape.rowOf(run.steps) + 1, lane, run.finals.start);
}

/** Integrates one run by itself, and leaves it on the tape. */
export function integrateAlone(problem: Problem, run: Run, adjoint: bool): void {
  tape.open(1, run.steps, adjoint);
  loadAlone(problem, run);
  forward(tape);
  gatherStates(0, run);
}

/** Integrates `run` and `finer`, which must have as many steps, side by side. */
export function integrateBoth(problem: Problem): void {
  tape.open(2, problem.run.steps, false);
  loadLane(0, problem, problem.run);
  loadLane(1, problem, problem.finer);
  forward(tape);
  gatherStates(0, problem.run);
  gatherStates(1, problem.finer);
}
