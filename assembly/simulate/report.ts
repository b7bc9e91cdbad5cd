import { Detail, Ending, List, Remark, Result } from "../../src/layout/flow";
import { list, measureCount, stateCount } from "../flow/shape";
import { Vec } from "../vec";
import { deliver } from "./host";
import { accuracy, draws, fixedTolerance, rowCount } from "./request";
import { Run } from "./run";

/** Writes what one lane's run came to into the results of its row. A later run of the row writes over it. */
export class Report {
  row: i32 = 0;

  constructor(private readonly run: Run) {}

  write(estimate: f64): void {
    const run = this.run;
    const hasState = run.ending === Ending.Success;
    const hasObjective = hasState && !run.system.ignoresObjective;
    const ghosts = run.populations.ghosts;
    const isValid = run.ending !== Ending.Invalid;
    if (hasState && !hasObjective) this.end(run.objectiveEnding, stateCount, run.objectiveTime);
    else if (hasState && ghosts.mattering >= 0) this.end(Ending.Underflow, ghosts.mattering, run.time);
    else if (hasState && run.measures.hasFailed) this.end(Ending.TooManySwitches, 0, run.time);
    else if (hasState && estimate > accuracy && fixedTolerance === 0) this.end(Ending.Inaccurate, 0, run.time);
    else this.end(run.ending, run.culprit, run.time);
    this.put(Result.Objective, hasObjective ? run.path.state[stateCount] : NaN);
    this.put(Result.ErrorEstimate, estimate);
    this.put(Result.Steps, isValid ? 2 * run.pace.accepted : 0);
    this.put(Result.Remarks, isValid ? this.remarks() : 0);
    for (let state = 0; state < stateCount; state++)
      this.put(Result.Length + state, hasState ? run.path.state[state] : NaN);
    for (let measure = 0; measure < measureCount; measure++)
      this.put(Result.Length + stateCount + measure, hasState ? run.measures.result(measure, run.time) : NaN);
    run.series.finish(run.time, hasState);
    if (!draws || !isValid) return;
    run.drawing.finish();
    this.hand(Detail.Drawing, run.drawing.points);
    this.hand(Detail.Firings, run.interruptions.events.firings);
    this.hand(Detail.Underflows, ghosts.returned);
  }

  private remarks(): i32 {
    const run = this.run;
    let remarks = run.populations.hasNegative ? Remark.Negative : 0;
    if (run.populations.ghosts.returned.length > 0) remarks |= Remark.Underflow;
    if (draws && run.ending === Ending.Success && (run.drawing.hasZeroOverZero || run.endsInZeroOverZero))
      remarks |= Remark.ZeroOverZero;
    return remarks;
  }

  private end(ending: Ending, culprit: i32, time: f64): void {
    this.put(Result.Ending, ending);
    this.put(Result.Culprit, culprit);
    this.put(Result.Time, time);
  }

  @inline
  put(column: i32, value: f64): void {
    list(List.Results)[column * rowCount + this.row] = value;
  }

  private hand(detail: Detail, values: Vec): void {
    deliver(this.row, detail, values.start, values.length);
  }
}
