import type { ProgressOptions } from "../../run/progress.js";
import { ProgressLine } from "../progress-line.js";

export function progressOn(line: ProgressLine): ProgressOptions {
  return { onProgress: ({ stage, done, total }) => line.show(() => `${done} of ${total} ${stage}`) };
}

/** Runs an analysis with its progress on standard error. */
export function withProgress<Result>(analyse: (options: ProgressOptions) => Result): Result {
  const line = new ProgressLine();
  try {
    return analyse(progressOn(line));
  } finally {
    line.clear();
  }
}
