import { Trait } from "../../../src/layout/index";
import { loadGrid, loadPairOfControls } from "../../grid/lanes";
import { SizeQueue } from "../../grid/queue";
import { constraintCount, hasImpulses, hasTrait } from "../../shape";
import { tape } from "../../step/method";
import { backward, forward } from "../../step/passes";
import { laneLimit } from "../../step/tape";
import { Optimiser } from "../optimiser";
import { Problem } from "../problem";
import { Sweeper } from "./sweeper";

/**
 * The forward-backward sweep: a forward pass, a backward pass and a new control, over and over. The passes run across
 * problems, and a lane whose problem finishes takes the next. A subclass supplies the rule for the new control.
 */
export abstract class Sweep extends Optimiser {
  /** One for each lane, made as they are needed. */
  private readonly sweepers: Sweeper[] = [];
  protected readonly queue: SizeQueue<Problem> = new SizeQueue<Problem>();

  protected abstract createSweeper(): Sweeper;

  accepts(problem: Problem): bool {
    return constraintCount === 0 && !problem.hasFreeEnd && !hasTrait(Trait.Coupled) && !hasImpulses();
  }

  optimise(problems: Problem[]): void {
    const queue = this.queue;
    for (let i = 0; i < problems.length; i++) queue.add(problems[i], problems[i].run.steps);
    while (queue.take(problems.length)) this.sweep(queue.group, queue.steps);
  }

  private sweep(problems: Problem[], steps: i32): void {
    const sweepers = this.sweepers;
    const capacity = min(problems.length, laneLimit(steps, true));
    while (sweepers.length < capacity) sweepers.push(this.createSweeper());
    tape.open(capacity, steps, true);
    let lanes = 0;
    for (let waiting = 0; waiting < problems.length || lanes > 0; ) {
      while (waiting < problems.length && lanes < capacity) sweepers[lanes++].adopt(problems[waiting++]);
      this.pass(lanes);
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

  private pass(lanes: i32): void {
    this.load(lanes);
    forward(tape);
    let needsGradient = false;
    let needsCurvature = false;
    for (let lane = 0; lane < lanes; lane++) {
      if (this.sweepers[lane].needsGradient(lane)) needsGradient = true;
      if (this.sweepers[lane].needsCurvature()) needsCurvature = true;
    }
    if (needsGradient) backward(tape, needsCurvature);
  }

  private load(lanes: i32): void {
    tape.pairs = (lanes + 1) >> 1;
    for (let lane = 0; lane < 2 * tape.pairs; lane++) {
      // Half a pair that is left over repeats its neighbour.
      const sweeper = this.sweepers[min(lane, lanes - 1)];
      const problem = changetype<Problem>(sweeper.problem);
      if (!sweeper.isLoaded || lane === lanes) loadGrid(lane, problem, problem.run);
      if (lane & 1)
        loadPairOfControls(lane >> 1, changetype<Problem>(this.sweepers[lane - 1].problem).run, problem.run);
      sweeper.isLoaded = true;
      problem.run.integrated = false;
    }
  }
}
