import { Job } from "../grid/driver";
import { Measurement } from "./measure";

export enum Stage {
  /** With the driver. */
  Running,
  Measuring,
  Done,
}

/** One row of a batch, from its inputs to its report. */
export class Row {
  index: i32 = 0;
  stage: Stage = Stage.Done;
  readonly measurement: Measurement = new Measurement();

  constructor(public job: Job) {}

  /** The steps of the largest grid that it holds. */
  get size(): i32 {
    return max(this.job.size(), this.measurement.size);
  }
}
