import { count } from "../../output/count.js";
import type { Progress } from "../../sweep/types.js";
import { formatNumber } from "../format.js";
import { Interruption } from "../interruption.js";
import { note } from "../output.js";
import { ProgressLine } from "../progress-line.js";

/** How long stopped work may take to tidy up. Files can be resumed from wherever it is cut off. */
const GRACE_MS = 700;
const LINGER_MS = 200;

export interface Watch {
  readonly signal: AbortSignal;
  onProgress(progress: Progress): void;
  onNotice(message: string): void;
}

function formatDuration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function formatProgress({ done, total, rowsPerSecond, secondsLeft, threads }: Progress): string {
  const rate = rowsPerSecond < 100 ? `${formatNumber(rowsPerSecond, 2)} rows` : count(Math.round(rowsPerSecond), "row");
  const share = `${Math.floor((100 * done) / total)}% of ${count(total, "row")}`;
  return `${share}, ${rate}/s on ${count(threads, "thread")}, ${formatDuration(secondsLeft)} left`;
}

/** Runs `work` with its progress and notices on standard error. Ctrl-C ends the process at once. */
export async function showProgress<Result>(work: (hooks: Omit<Watch, "signal">) => Promise<Result>): Promise<Result> {
  const line = new ProgressLine();
  const onProgress = (progress: Progress): void =>
    progress.done === progress.total ? line.clear() : line.show(() => formatProgress(progress));
  const onNotice = (message: string): void => {
    line.clear();
    note(message);
  };
  try {
    return await work({ onProgress, onNotice });
  } finally {
    line.clear();
  }
}

/**
 * As `showProgress`, for work that tidies up after Ctrl-C or a scheduler's SIGTERM. Those abort it with an
 * `Interruption`. No signal is heard while this thread computes, so `work` must leave that to others.
 */
export function watch<Result>(work: (watch: Watch) => Promise<Result>, farewell = "Stopped."): Promise<Result> {
  return showProgress(async (hooks) => {
    const controller = new AbortController();
    let deadline: NodeJS.Timeout | undefined;
    const stop = (signal: NodeJS.Signals): void => {
      const interruption = new Interruption(signal, farewell);
      controller.abort(interruption);
      deadline ??= setTimeout(() => {
        hooks.onNotice(farewell);
        process.exit(interruption.status);
      }, GRACE_MS);
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
    try {
      return await work({ ...hooks, signal: controller.signal });
    } finally {
      clearTimeout(deadline);
      // A connection that is slow to close must not keep a stopped command alive.
      if (deadline) setTimeout(() => process.exit(), LINGER_MS).unref();
      else process.off("SIGINT", stop).off("SIGTERM", stop);
    }
  });
}
