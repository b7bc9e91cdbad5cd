import type { SweepOptions, SweepSummary } from "../sweep/types.js";

export interface ClusterOptions {
  /** Such as `redis://host:6379`. A password may be in it, or in the variable `ECOSWEEP_REDIS_PASSWORD`. */
  readonly redis?: string;
  /** Keeps the users of one server apart. Default `ecosweep`. */
  readonly queue?: string;
  /** Hears what a person would want to know now: rows kept, a lost server, no workers. Default: standard error. */
  readonly onNotice?: (message: string) => void;
}

export interface NodeSweepOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SweepOptions<S, P, C>,
    ClusterOptions {
  /** The file to write, ending in `.csv`, `.jsonl`, `.json` or `.parquet`. */
  readonly output?: string;
  /** Keep the rows that an earlier run of the same sweep left in `output`. */
  readonly resume?: boolean;
  /** Replace `output` even if it holds an unfinished sweep. */
  readonly overwrite?: boolean;
  /** With `redis`, how many seconds to go without the server or without workers before giving up. Default 60. */
  readonly wait?: number;
}

export interface SweepFileResult extends SweepSummary {
  output: string;
  /** How many of the rows came from an earlier run. */
  kept: number;
}

export interface MergeOptions {
  /** Its format need not be that of the shards. */
  readonly output: string;
  /** Replace `output` even if it holds an unfinished sweep. */
  readonly overwrite?: boolean;
  readonly signal?: AbortSignal;
  /** Hears of a wait for another process's lock on `output`. Default: standard error. */
  readonly onNotice?: (message: string) => void;
}

export interface MergeResult extends SweepSummary {
  output: string;
  shards: number;
}

export interface WorkerOptions extends ClusterOptions {
  readonly redis: string;
  /** How many jobs to compute at once. Default: one a core. */
  readonly threads?: number;
  /** Stops the worker, which hands its unfinished jobs back to the queue. */
  readonly signal?: AbortSignal;
}

export interface WorkerResult {
  jobs: number;
  rows: number;
}
