import { Detail } from "../../../src/layout/index";
import { gatherStates } from "../../grid/lanes";
import { detail } from "../../settings";
import { tape } from "../../step/method";
import { Vec } from "../../vec";
import { fillWeights } from "../pontryagin";
import { Problem, Verdict } from "../problem";

/** One problem's control update. It proposes controls in the problem's run, and is told what a pass made of them. */
export abstract class Sweeper {
  problem: Problem | null = null;
  /** Whether the lane that this occupies holds its problem's grid. */
  isLoaded: bool = false;
  protected passes: i32 = 0;
  protected readonly weights: Vec = new Vec();

  adopt(problem: Problem): void {
    this.problem = problem;
    this.isLoaded = false;
    this.passes = 0;
    fillWeights(problem.run, this.weights);
  }

  /** Whether `update` would look at the backward pass, given the forward one. */
  needsGradient(_lane: i32): bool {
    return true;
  }

  /** Whether it would look at the Hamiltonian's curvature too. */
  needsCurvature(): bool {
    return true;
  }

  /** Reads the pass in `lane`. Returns false once the problem is finished with, its `verdict` set. */
  abstract update(problem: Problem, lane: i32): bool;

  protected record(problem: Problem, lane: i32): void {
    if (detail === Detail.Everything) problem.record(tape.objective(lane));
  }

  /** Ends on the controls that `lane` has just evaluated. */
  protected finish(problem: Problem, lane: i32, verdict: Verdict): bool {
    gatherStates(lane, problem.run);
    problem.verdict = verdict;
    return false;
  }
}
