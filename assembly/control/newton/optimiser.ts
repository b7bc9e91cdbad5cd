import { Vec } from "../../vec";
import { Optimiser } from "../optimiser";
import { Problem } from "../problem";
import { carriedBy } from "./carried";
import { solveByNewton } from "./newton";
import { carryOver } from "./regrid";

/** Newton's method, one problem at a time, with the lanes running across its steps. */
export class Newton extends Optimiser {
  begin(problem: Problem): void {
    const carried = carriedBy(problem);
    carried.forget();
    carried.settlingRounds = 0;
    carried.crossed = NaN;
  }

  optimise(problems: Problem[]): void {
    for (let i = 0; i < problems.length; i++) problems[i].verdict = solveByNewton(problems[i]);
  }

  transfer(problem: Problem, steps: i32): void {
    if (steps === problem.steps) carriedBy(problem).settlingRounds++;
    carryOver(problem, steps);
  }

  forget(problem: Problem): void {
    carriedBy(problem).forget();
  }

  excuseJumps(problem: Problem, errors: Vec): void {
    const carried = carriedBy(problem);
    for (let i = 0; i < carried.junctionCount; i++) {
      const junction = carried.junctions[i];
      for (let k = max(junction.first - 2, 0); k < min(junction.last + 2, errors.length); k++) errors[k] = 0;
    }
  }

  release(problem: Problem): void {
    carriedBy(problem).multipliers.release();
  }
}
