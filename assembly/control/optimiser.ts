import { resampleControls } from "../grid/resample";
import { Vec } from "../vec";
import { Problem } from "./problem";

/**
 * A method of finding the best controls on one grid. The driver chooses the grids and judges their error.
 * One object serves every problem, and keeps under `problem.slot` whatever it carries from one grid to the next.
 */
export abstract class Optimiser {
  /** What takes over a problem that this one declines, or fails on through no fault of the grid. */
  fallback: Optimiser | null = null;
  /** False if each grid is to be an even one, solved afresh from the first guess, as a textbook's reader would. */
  warmStarts: bool = true;
  /** Whether its controls are so smooth that it has a `correct`, and can go straight to a much finer grid. */
  hasSmoothControls: bool = false;

  /** Whether the problem is of a kind that this can solve, as far as shows before trying. */
  accepts(_problem: Problem): bool {
    return true;
  }

  /** Called before the first `optimise` of a problem. */
  begin(_problem: Problem): void {}

  /** Improves the controls of each problem's `run`, and sets its `verdict`. No problem may affect another. */
  abstract optimise(problems: Problem[]): void;

  /**
   * Each problem's `run` is an optimum with its steps halved. Moves it most of the way to the optimum of that grid, for
   * about the cost of an iteration, and sets its `finals`. The change estimates the error.
   */
  correct(_problems: Problem[]): void {}

  /** Lays out the next grid in `problem.trial`, with about `steps` steps and the controls to start from. */
  transfer(problem: Problem, steps: i32): void {
    problem.layGrid(problem.trial, steps, problem.run.end);
    resampleControls(problem.run, problem.trial);
  }

  /** The last optimum is not to be trusted, so the next `optimise` starts from the controls alone. */
  forget(_problem: Problem): void {}

  /** Zeroes the `errors` of the steps at jumps of a control, if `transfer` gives those nodes of their own. */
  excuseJumps(_problem: Problem, _errors: Vec): void {}

  /** Frees what is kept for a finished problem whose grid was large. */
  release(_problem: Problem): void {}
}
