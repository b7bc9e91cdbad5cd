import { Comparison, compareAll } from "../grid/comparison";
import { Driver, Job } from "../grid/driver";
import { fillUnread } from "../grid/events";
import { Optimiser } from "./optimiser";
import { Problem, Verdict } from "./problem";
import { Phase, Solve } from "./solve";

/** Takes solves through one grid a round: optimise, compare with a finer grid, decide. */
export class SolveDriver extends Driver {
  private readonly problems: Problem[] = [];
  private readonly comparisons: Comparison[] = [];

  /** `preferred` heads a chain of fallbacks. */
  constructor(private readonly preferred: Optimiser) {
    super();
  }

  protected createJob(slot: i32): Job {
    return new Solve(new Problem(slot), this.preferred);
  }

  advance(jobs: Job[]): void {
    for (let optimiser: Optimiser | null = this.preferred; optimiser; optimiser = optimiser.fallback) {
      this.optimise(jobs, optimiser);
    }
    this.comparisons.length = 0;
    for (let i = 0; i < jobs.length; i++) {
      const solve = <Solve>jobs[i];
      solve.prepareComparison();
      if (!solve.isFinished) this.comparisons.push(solve.grids);
    }
    compareAll(this.comparisons);
    for (let i = 0; i < jobs.length; i++) if (!jobs[i].isFinished) (<Solve>jobs[i]).judge();
  }

  /** Runs one optimiser on the jobs that are with it. Those that it declines go to the next within this round. */
  private optimise(jobs: Job[], optimiser: Optimiser): void {
    this.problems.length = 0;
    for (let i = 0; i < jobs.length; i++) {
      const solve = <Solve>jobs[i];
      if (isWith(solve, optimiser)) this.problems.push(solve.brief());
    }
    optimiser.optimise(this.problems);
    for (let i = 0; i < this.problems.length; i++) {
      const problem = this.problems[i];
      fillUnread(problem.constants, problem.run, problem.run.controls);
    }
    for (let i = 0; i < jobs.length; i++) {
      const solve = <Solve>jobs[i];
      if (isWith(solve, optimiser) && solve.problem.verdict === Verdict.Declined) solve.fallBack();
    }
  }
}

function isWith(solve: Solve, optimiser: Optimiser): bool {
  return solve.phase === Phase.Optimising && solve.optimiser === optimiser;
}
