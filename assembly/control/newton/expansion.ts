import { MOMENTS } from "../../../src/layout/index";
import { mul, splat, sub } from "../../math/lanes";
import { constantCount, constraintCount, rowSlots, stateCount, stateSlots, tapCount } from "../../shape";
import { tape } from "../../step/method";
import { conclude, step, unconclude, unstep } from "../../step/passes";
import { seedSample } from "../../step/samples";
import { laneLimit, Tape } from "../../step/tape";
import { addScaled, Vec } from "../../vec";
import { Problem } from "../problem";
import { barrier } from "./barrier";
import { constraints } from "./constraints";
import { smoothing } from "./smoothing";
import { variables } from "./variables";

const RELATIVE_NUDGE: f64 = 1e-6;
/** A value near zero is nudged as if it were this fraction of its usual size. */
const SMALLEST_NUDGED: f64 = 1e-4;

/**
 * Every step's linear dynamics and quadratic cost about the current run, in its local vector. The terminal payoff is
 * one more step. Steps are independent here, so they share the lanes even when one problem is solved alone.
 *
 * First derivatives are exact, by the adjoint step. Second ones are differences of those: they only steer the search,
 * and this way models need no second-derivative code. Lagged values are held fixed.
 */
export class Expansion {
  /** For each step: a row for each next state, then the cost's gradient, then a row of the Hessian for each entry. */
  private readonly blocks: Vec = new Vec();
  private blockLength: i32 = 0;
  /** How far the objective would move if every variable moved by its own size. */
  stake: f64 = 0;
  private readonly sweeps: Vec = new Vec();
  private readonly levels: Vec = new Vec();

  private stateStake: f64 = 0;
  private readonly probe: Tape = new Tape(tape.stages, false);
  /** Of each entry of a local vector. */
  private readonly sizes: Vec = new Vec();
  private readonly base: Vec = new Vec();
  private readonly scratch: Vec = new Vec();
  private readonly nudges: Vec = new Vec();
  private first: i32 = 0;
  private count: i32 = 0;
  private isEnd: bool = false;

  @inline
  dynamics(k: i32, state: i32): usize {
    return this.blocks.address(k * this.blockLength + state * variables.width);
  }

  @inline
  gradient(k: i32): usize {
    return this.dynamics(k, stateCount);
  }

  @inline
  hessian(k: i32, row: i32): usize {
    return this.dynamics(k, stateSlots + row);
  }

  /** `costates` weight the dynamics' curvature. The tape must hold the run's rows and lagged values. */
  compute(problem: Problem, costates: Vec): void {
    const steps = problem.run.steps;
    const lanes = laneLimit(1, true);
    this.blockLength = (stateSlots + variables.local) * variables.width;
    this.blocks.zero(<i32>min<i64>(<i64>(steps + 1) * this.blockLength, i32.MAX_VALUE));
    this.stake = 0;
    this.stateStake = 0;
    this.sweeps.zero(constraintCount);
    this.levels.zero(constraintCount);
    this.sizes.resize(variables.local);
    for (let i = 0; i < variables.local; i++)
      this.sizes[i] = i < stateCount ? problem.run.peak(i) : barrier.sizes[variables.indexOfLocal(i, 0)];
    this.base.zero(lanes * variables.width);
    this.scratch.zero(variables.width);
    this.nudges.resize(lanes);
    this.probe.open(lanes, 1, true);
    for (let lane = 0; lane < lanes; lane++)
      this.probe.constants.scatterRow(0, lane, problem.constants.start, constantCount);

    for (this.first = 0; this.first <= steps; this.first += this.count) {
      this.isEnd = this.first === steps;
      this.count = this.isEnd ? 1 : min(lanes, steps - this.first);
      this.probe.pairs = (this.count + 1) >> 1;
      this.load(problem);
      this.advance();
      this.readDynamics();
      this.readCost(problem, costates);
      if (constraintCount > 0) this.readConstraints(problem);
    }
    // Curvature in the states can dwarf the objective itself, but is all there is where a target is tracked exactly.
    this.stake += max(min(this.stateStake, 10 * problem.run.objectiveVariation()), 1e-4 * this.stateStake);
    this.addSmoothing(steps);
  }

  /** Adds the smoothing's weights in force to the lower triangles of the Hessians. */
  addSmoothing(steps: i32): void {
    for (let k = 0; k < steps; k++)
      smoothing.addHessian(k, this.blocks, k * this.blockLength + stateSlots * variables.width);
  }

  private load(problem: Problem): void {
    const run = problem.run;
    const probe = this.probe;
    for (let lane = 0; lane < 2 * probe.pairs; lane++) {
      const k = this.first + min(lane, this.count - 1);
      probe.states.scatterRow(0, lane, run.states.address(k * stateSlots), stateSlots);
      for (let side = 0; side < 2; side++) {
        const node = min(k + side, run.steps);
        for (let slot = 0; slot < rowSlots; slot++) probe.rows.set(side, lane, slot, tape.rows.get(node, 0, slot));
      }
      for (let tap = 0; tap < tapCount; tap++) {
        for (let moment = 0; moment < MOMENTS; moment++)
          probe.lagged.set(moment, lane, tap, tape.lagged.get(MOMENTS * k + moment, 0, tap));
      }
    }
  }

  private advance(): void {
    if (this.isEnd) conclude(this.probe, 0);
    else step(this.probe, 0);
  }

  private pullBack(): void {
    this.probe.rowGradients.clear();
    if (this.isEnd) unconclude(this.probe, 0);
    else unstep(this.probe, 0);
  }

  private clearSeeds(): void {
    this.probe.costates.clear();
    this.probe.sampleSeeds.clear();
  }

  /** Writes what was pulled back in `lane` as a local vector. */
  private gather(lane: i32, target: usize): void {
    const probe = this.probe;
    let cell = probe.costates.cell(0, lane, 0);
    for (let state = 0; state < stateCount; state++, cell += 16, target += 8) store<f64>(target, load<f64>(cell));
    const own = probe.rowGradients.cell(0, lane, 0);
    const next = own + probe.rowGradients.stride;
    if (variables.hasEnd) {
      const k = this.first + lane;
      store<f64>(
        target,
        variables.drift[k] * load<f64>(own) + (this.isEnd ? 0 : variables.drift[k + 1] * load<f64>(next)),
      );
      target += 8;
    }
    const half = (<usize>variables.free) << 3;
    for (let j = 0; j < variables.free; j++, target += 8) {
      const slot = (<usize>(<i32>variables.controls[j] + 1)) << 4;
      store<f64>(target, load<f64>(own + slot));
      store<f64>(target + half, load<f64>(next + slot));
    }
  }

  private readDynamics(): void {
    for (let state = 0; state < stateCount && !this.isEnd; state++) {
      this.clearSeeds();
      for (let lane = 0; lane < this.count; lane++) this.probe.costates.set(1, lane, state, 1);
      this.pullBack();
      for (let lane = 0; lane < this.count; lane++) this.gather(lane, this.dynamics(this.first + lane, state));
    }
  }

  private entry(lane: i32, moment: i32, constraint: i32): i32 {
    return (MOMENTS * (this.first + lane) + moment) * constraintCount + constraint;
  }

  /** Adds each constraint's stiffness along its own gradient. */
  private readConstraints(problem: Problem): void {
    const normal = this.scratch;
    this.advance();
    for (let i = 0; i < (this.isEnd ? 1 : MOMENTS) * constraintCount; i++) {
      const moment = i / constraintCount;
      const constraint = i % constraintCount;
      let isImposed = false;
      for (let lane = 0; lane < this.count; lane++)
        if (constraints.weights[this.entry(lane, moment, constraint)] > 0) isImposed = true;
      if (!isImposed) continue;
      this.clearSeeds();
      for (let lane = 0; lane < this.count; lane++) seedSample(this.probe, lane, moment, constraint, 1);
      this.pullBack();
      for (let lane = 0; lane < this.count; lane++) {
        const entry = this.entry(lane, moment, constraint);
        if (constraints.weights[entry] === 0) continue;
        this.gather(lane, normal.start);
        for (let row = 0; row < variables.local; row++) {
          const hessian = this.hessian(this.first + lane, row);
          addScaled(hessian, constraints.stiffness[entry] * normal[row], normal.start, variables.width);
        }
        if (moment === 0) this.measureConstraint(problem, lane, constraint, constraints.values[entry]);
      }
    }
  }

  /** Needs the constraint's gradient in `scratch`. */
  private measureConstraint(problem: Problem, lane: i32, constraint: i32, value: f64): void {
    const k = this.first + lane;
    let sweep: f64 = 0;
    let level = value;
    for (let i = 0; i < variables.inherited; i++) {
      sweep += abs(this.scratch[i]) * this.sizes[i];
      level -=
        this.scratch[i] *
        (i < stateCount ? problem.run.state(k, i) : problem.run.controls[variables.indexOfLocal(i, k)]);
    }
    for (let tap = 0; tap < tapCount; tap++) {
      const slope = this.probe.laggedPulled.get(0, lane, tap);
      const term = slope === 0 ? 0 : slope * this.probe.lagged.get(0, lane, tap);
      sweep += abs(term);
      level -= term;
    }
    this.sweeps[constraint] = max(this.sweeps[constraint], sweep);
    this.levels[constraint] = max(this.levels[constraint], abs(level));
  }

  /**
   * What a constraint's violation is judged against: its constant term, so that "pests <= 1" means 1 even if they
   * start at 1e8; or, if it has none, how far the variables could move it.
   */
  constraintSize(constraint: i32): f64 {
    const sweep = this.sweeps[constraint];
    const level = this.levels[constraint];
    return level > 1e-12 * sweep ? max(level, 1e-8 * sweep) : sweep;
  }

  private readCost(problem: Problem, costates: Vec): void {
    const probe = this.probe;
    const width = variables.width;
    this.clearSeeds();
    for (let lane = 0; lane < this.count; lane++) {
      probe.costates.set(1, lane, stateCount, 1);
      for (let i = 0; i < (this.isEnd ? 1 : MOMENTS) * constraintCount; i++) {
        seedSample(probe, lane, i / constraintCount, i % constraintCount, constraints.forces[this.entry(lane, 0, i)]);
      }
    }
    this.pullBack();
    for (let lane = 0; lane < this.count; lane++) {
      const k = this.first + lane;
      this.gather(lane, this.gradient(k));
      if (!this.isEnd) probe.costates.scatterRow(1, lane, costates.address((k + 1) * stateSlots), stateCount);
    }
    this.pullBack();
    for (let lane = 0; lane < this.count; lane++) {
      this.gather(lane, this.base.address(lane * width));
      for (let i = stateCount; i < variables.local; i++) {
        const direct = load<f64>(this.gradient(this.first + lane) + ((<usize>i) << 3));
        this.stake += (abs(direct) + abs(this.base[lane * width + i] - direct)) * this.sizes[i];
      }
    }
    for (let i = 0; i < (this.isEnd ? variables.inherited : variables.local); i++) this.readCurvature(problem, i);
    for (let lane = 0; lane < this.count; lane++) this.symmetrise(problem, this.first + lane);
  }

  private readCurvature(problem: Problem, i: i32): void {
    for (let lane = 0; lane < this.count; lane++) this.nudges[lane] = this.nudge(problem, lane, i, true);
    this.advance();
    this.pullBack();
    const width = variables.width;
    for (let lane = 0; lane < this.count; lane++) {
      this.nudge(problem, lane, i, false);
      const row = this.hessian(this.first + lane, i);
      const base = this.base.address(lane * width);
      const reciprocal = splat(1 / this.nudges[lane]);
      this.gather(lane, row);
      for (let at: usize = 0; at < (<usize>width) << 3; at += 16) {
        const entry = mul(sub(v128.load(row + at), v128.load(base + at)), reciprocal);
        v128.store(row + at, v128.and(entry, f64x2.lt(f64x2.abs(entry), splat(Infinity))));
      }
    }
  }

  /** Makes step `k`'s Hessian symmetric, and adds what it shows to the stake. */
  private symmetrise(problem: Problem, k: i32): void {
    const width = variables.width;
    const hessian = this.blocks;
    const corner = k * this.blockLength + stateSlots * width;
    for (let i = 0; i < variables.local; i++) {
      for (let j = 0; j < i; j++) {
        const mean = 0.5 * (hessian[corner + i * width + j] + hessian[corner + j * width + i]);
        hessian[corner + i * width + j] = mean;
        hessian[corner + j * width + i] = mean;
      }
      const size = i < stateCount ? abs(problem.run.state(k, i)) + 0.01 * this.sizes[i] : this.sizes[i];
      const share = 0.5 * abs(hessian[corner + i * width + i]) * size * size;
      if (i < stateCount) this.stateStake += share;
      else this.stake += share;
    }
    if (!this.isEnd) smoothing.measure(k, this.dynamics(k, 0), this.hessian(k, 0));
  }

  /** Moves entry `i` of a lane's local vector a little, or back. Returns by how much. */
  private nudge(problem: Problem, lane: i32, i: i32, away: bool): f64 {
    const run = problem.run;
    const probe = this.probe;
    const k = this.first + lane;
    const size = this.sizes[i];
    if (i < stateCount) {
      const value = run.state(k, i);
      const moved = away ? value + RELATIVE_NUDGE * (size > 0 ? abs(value) + SMALLEST_NUDGED * size : 1) : value;
      probe.states.set(0, lane, i, moved);
      return moved - value;
    }
    // Towards the inside, and by less near a bound, where a square root or logarithm bends sharply.
    const at = variables.indexOfLocal(i, k);
    const value = run.controls[at];
    const below = value - barrier.lower.bounds[at];
    const above = barrier.upper.bounds[at] - value;
    const length = RELATIVE_NUDGE * min(max(min(below, above), SMALLEST_NUDGED * size), size);
    const moved = away ? value + (below <= above ? length : -length) : value;
    if (i < variables.firstControl) {
      for (let side = 0; side < 2; side++)
        probe.rows.set(side, lane, 0, variables.timeAt(min(k + side, run.steps), moved));
    } else {
      const side = <i32>(i >= variables.inherited);
      probe.rows.set(
        side,
        lane,
        <i32>variables.controls[i - variables.firstControl - side * variables.free] + 1,
        moved,
      );
    }
    return moved - value;
  }
}

export const expansion = new Expansion();
