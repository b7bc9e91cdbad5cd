import { constants } from "node:os";
import { count } from "../../output/count.js";
import type { Progress } from "../../sweep/types.js";
import { formatNumber } from "../format.js";
import { note } from "../output.js";

/** On a terminal one line is redrawn. A log gets a new line, and so gets fewer. */
const REDRAW_MS = 250;
const LOG_MS = 5000;
const QUIET_MS = 1000;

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

/**
 * Runs `work` with its progress on standard error. Ctrl-C, or a scheduler's SIGTERM, aborts it, prints `farewell`
 * and sets the exit status that a shell expects. A second signal ends the process at once.
 */
export async function watch(work: (watch: Watch) => Promise<void>, farewell = "Stopped."): Promise<void> {
  const { stderr } = process;
  const controller = new AbortController();
  let due = performance.now() + QUIET_MS;
  let drawn = false;
  const clear = (): void => {
    if (drawn) stderr.write("\r\x1b[K");
    drawn = false;
  };
  const onProgress = (progress: Progress): void => {
    if (progress.done === progress.total) clear();
    if (progress.done === progress.total || performance.now() < due) return;
    due = performance.now() + (stderr.isTTY ? REDRAW_MS : LOG_MS);
    drawn = stderr.isTTY;
    const line = formatProgress(progress);
    stderr.write(drawn ? `\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  };
  const onNotice = (message: string): void => {
    clear();
    note(message);
  };
  const release = (): void => void process.off("SIGINT", stop).off("SIGTERM", stop);
  const stop = (signal: NodeJS.Signals): void => {
    release();
    controller.abort(signal);
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    await work({ signal: controller.signal, onProgress, onNotice });
  } catch (error) {
    if (!controller.signal.aborted || error !== controller.signal.reason) throw error;
    onNotice(farewell);
    process.exitCode = 128 + constants.signals[error as NodeJS.Signals];
  } finally {
    clear();
    release();
  }
}
