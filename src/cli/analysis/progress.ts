import type { ProgressOptions } from "../../analysis/progress.js";
import { ProgressLine } from "../progress-line.js";

/** Runs an analysis with its progress on standard error. */
export function withProgress<Result>(analyse: (options: ProgressOptions) => Result): Result {
  const line = new ProgressLine();
  try {
    return analyse({ onProgress: ({ stage, done, total }) => line.show(() => `${done} of ${total} ${stage}`) });
  } finally {
    line.clear();
  }
}
