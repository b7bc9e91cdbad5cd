import type { InfectionOptions } from "../analysis/reproduction/types.js";
import type { Model, Overrides } from "../model/types.js";
import type { SolverOptions, Trajectory } from "../run/types.js";
import type { Design, TableRows } from "./design.js";
import type { Tally } from "./tally.js";
import type { SweepTask } from "./types.js";

export interface Settings extends SolverOptions, InfectionOptions {
  readonly task: SweepTask;
  readonly set?: Overrides;
  readonly measure?: Readonly<Record<string, string>>;
  readonly keepTrajectories?: boolean;
}

/** Everything but a table's values that decides what the rows hold. It survives `JSON.stringify`. */
export interface SweepSpec {
  readonly model: Model;
  readonly design: Design;
  readonly settings: Settings;
}

/** `binary` is one double a cell, row after row, with `status` as an index into `ROW_STATUSES` and no label. */
export type Encoding = "binary" | "csv" | "jsonl";

/** Consecutive rows to compute. Doing a job twice gives the same bytes. */
export interface Job {
  readonly start: number;
  readonly rows: number;
  readonly encoding: Encoding;
  readonly table?: TableRows;
}

/** A finished job. */
export interface Block {
  readonly start: number;
  readonly rows: number;
  readonly bytes: Uint8Array;
  readonly tally: Tally;
  /** How long the computing took. */
  readonly seconds: number;
  readonly trajectories?: Trajectory[];
}

/** Somewhere to run the jobs of one sweep: this machine's threads, or a cluster. */
export interface Executor {
  /** How many jobs can run at once, as far as is known now. */
  readonly threads: number;
  /** How many it may come to. */
  readonly mostThreads: number;
  /** How many jobs to hand out ahead of the consumer. Some slack keeps the threads busy behind one slow job. */
  readonly window: number;
  /** How large a job should be, in time and at most in cells, and whether to take longer to fill the kernel's lanes. */
  readonly jobSize: { readonly seconds: number; readonly cells: number; readonly fillsLanes: boolean };
  run(job: Job): Promise<Block>;
  /** Abandons the unfinished jobs, whose promises need never settle. May be called twice. */
  close(): void | Promise<void>;
}
