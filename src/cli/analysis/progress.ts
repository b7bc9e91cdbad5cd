import type { AnalysisProgress, ProgressOptions } from "../../analysis/progress.js";

/** A quick analysis shows nothing. On a terminal one line is redrawn; a log gets a new line, and so gets fewer. */
const QUIET_MS = 1000;
const REDRAW_MS = 250;
const LOG_MS = 5000;
const ERASE_LINE = "\r\x1b[K";

/** Runs an analysis with its progress on standard error. */
export function withProgress<Result>(analyse: (options: ProgressOptions) => Result): Result {
  const { stderr } = process;
  let due = performance.now() + QUIET_MS;
  let drawn = false;
  const onProgress = ({ stage, done, total }: AnalysisProgress): void => {
    if (performance.now() < due) return;
    due = performance.now() + (stderr.isTTY ? REDRAW_MS : LOG_MS);
    drawn = stderr.isTTY;
    const line = `${done} of ${total} ${stage}`;
    stderr.write(drawn ? ERASE_LINE + line : `${line}\n`);
  };
  try {
    return analyse({ onProgress });
  } finally {
    if (drawn) stderr.write(ERASE_LINE);
  }
}
