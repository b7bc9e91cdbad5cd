import { checkType } from "../model/options.js";

/** How far a long analysis has come. */
export interface AnalysisProgress {
  /** What is being counted, such as `faces searched`. */
  stage: string;
  done: number;
  /** The stage may end before it is reached. */
  total: number;
}

export interface ProgressOptions {
  /** Called often while the analysis runs. To stop the analysis, throw from it. */
  readonly onProgress?: (progress: AnalysisProgress) => void;
}

export type Report = (stage: string, done: number, total: number) => void;

export function reporter({ onProgress }: ProgressOptions): Report {
  checkType(onProgress, "onProgress", "function");
  return (stage, done, total) => onProgress?.({ stage, done, total });
}

/** As `items.map(convert)`, reporting each as one of `stage`. */
export function mapReporting<T, U>(items: readonly T[], report: Report, stage: string, convert: (item: T) => U): U[] {
  return items.map((item, done) => {
    report(stage, done, items.length);
    return convert(item);
  });
}
