import { Vec } from "../../vec";
import { Problem } from "../problem";
import { Junction } from "./junction";

/** What Newton's method carries from one of a problem's grids to the next. */
export class Carried {
  /** Whether the last grid was solved, so that its multipliers and scales are worth starting from. */
  warm: bool = false;
  penalty: f64 = 0;
  readonly multipliers: Vec = new Vec();
  readonly junctions: Junction[] = [];
  junctionCount: i32 = 0;
  /** False while a switch or the final time still needs another grid. */
  settled: bool = true;
  settlingRounds: i32 = 0;
  /** The breakpoint that a free final time last crossed. */
  crossed: f64 = NaN;
  /** Whether values that were not finite have been met since the last fresh start. */
  overflowed: bool = false;

  forget(): void {
    this.warm = this.overflowed = false;
    this.junctionCount = 0;
    this.multipliers.length = 0;
  }
}

const bySlot: Carried[] = [];

export function carriedBy(problem: Problem): Carried {
  while (bySlot.length <= problem.slot) bySlot.push(new Carried());
  return bySlot[problem.slot];
}
