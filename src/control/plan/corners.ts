import { overrideVector } from "../../compile/values.js";
import type { CheckedModel, Overrides } from "../../model/types.js";
import { cornersOf, type Uncornered, withoutCorners } from "../../plans/corners.js";
import { pointEvaluator } from "../../plans/evaluate.js";
import { named } from "../../plans/syntax.js";
import { Effort, SOLVE_ACCURACY } from "../../run/options.js";
import { rounded } from "../../run/outcome.js";
import { optimise } from "../optimise.js";
import type { SolveOptions, SolveResult } from "../types.js";

// Solving a model that has max, min or abs. Most optima merely cross their corners, so the model is first tried as it
// is, briefly. Then comes the rewrite without corners, whose roundings are narrowed step by step, each solve starting
// from the last.

/** A result judged on the model as the user wrote it. */
export interface Judged {
  /** With that model's objective. */
  readonly result: SolveResult;
  /** How far the rewrite's objective was from it, and what broken constraints were worth, both relative to its size. */
  readonly mismatch: number;
  readonly breach: number;
  readonly size: number;
}

export type Judge = (result: SolveResult) => Judged;

/** A rounding's width, as a fraction of its gap's largest size: the first, the last, and the factor between two. */
const FIRST_WIDTH = 1e-2;
const LAST_WIDTH = 1e-7;
const NARROWING = 10;
/** The objective's error is taken to be proportional to the width, to within this factor. */
const SAFETY = 2;
/** A wide rounding is only a step on the way, and is solved to this fraction of its width. */
const ROUGH_ACCURACY = 0.1;
/** Where a slack or a peak lies visibly off its path between the nodes, the accuracy is tightened by these factors. */
const TIGHTENINGS = [1, 0.2, 0.04];

export function triesCorners(model: CheckedModel, { method }: Pick<SolveOptions, "method">): boolean {
  return method !== "classic" && cornersOf(model).length > 0;
}

/** `hasBounds` says that the model already has bounds in place of peaks, so that any result needs judging. */
export function solveWithCorners(
  model: CheckedModel,
  options: SolveOptions,
  judge: Judge,
  hasBounds: boolean,
): SolveResult {
  const asItIs = (): SolveResult => (hasBounds ? solveTightly(model, options, judge) : optimise(model, options));
  if (!triesCorners(model, options)) return asItIs();
  const first = optimise(model, options, Effort.Brief);
  if (first.status === "converged") return hasBounds ? asItIs() : first;

  const overrides = overrideVector(model, options.set);
  const attempts: SolveResult[] = [];
  for (const slacks of [true, false]) {
    const rewrite = withoutCorners(model, overrides, slacks);
    const result =
      rewrite.smoothed.length > 0
        ? narrow(rewrite, options, judge, first)
        : solveTightly(rewrite.model, options, judge);
    if (result.status === "converged") return result;
    attempts.push(result);
    if (rewrite.model.controls.length === model.controls.length) break;
  }
  const last = asItIs();
  const isBetter = (result: SolveResult): boolean => result.status !== "diverged" && result.status !== last.status;
  return last.status === "converged" ? last : (attempts.find(isBetter) ?? attempts[0]);
}

/** For a rewrite that is exact on a fine enough grid. */
function solveTightly(model: CheckedModel, options: SolveOptions, judge: Judge): SolveResult {
  const { accuracy = SOLVE_ACCURACY } = options;
  let best: SolveResult | undefined;
  let start = options;
  for (const factor of TIGHTENINGS) {
    const found = optimise(model, { ...start, accuracy: factor * accuracy });
    if (found.status !== "converged") return best ?? judge(found).result;
    const { result, mismatch, breach } = judge(found);
    best = withError(result, Math.max(found.errorEstimate, mismatch, breach), options);
    if (best.status === "converged") break;
    start = continuing(options, found);
  }
  return best as SolveResult;
}

/** Continuation in the widths. `pilot` is any run from which to take their first scale. */
function narrow(rewrite: Uncornered, options: SolveOptions, judge: Judge, pilot: SolveResult): SolveResult {
  const { accuracy = SOLVE_ACCURACY } = options;
  let best: SolveResult | undefined;
  let [start, last] = [options, pilot];
  for (let width = FIRST_WIDTH; width > LAST_WIDTH / 2; width /= NARROWING) {
    const set = { ...options.set, ...widthsFor(rewrite, options.set, last, width) };
    // Half the accuracy is left for the rounding.
    const target = Math.max(accuracy / 2, ROUGH_ACCURACY * width ** 1.5);
    last = optimise(rewrite.model, { ...start, set, accuracy: target });
    if (last.status !== "converged") return best ?? judge(last).result;
    const { result, breach, size } = judge(last);
    const change = best ? Math.abs(result.objective - best.objective) : Infinity;
    const rounding = change && (SAFETY * change) / (NARROWING - 1) / size;
    best = withError(result, last.errorEstimate + rounding + breach, options, rounding + breach);
    if (best.status === "converged") break;
    start = continuing(options, last);
  }
  return best as SolveResult;
}

function continuing(options: SolveOptions, { time, controls }: SolveResult): SolveOptions {
  return { ...options, guess: { time, controls }, starts: undefined };
}

function widthsFor(
  { model, smoothed }: Uncornered,
  set: Overrides | undefined,
  run: SolveResult,
  width: number,
): Overrides {
  const series = Object.entries({ ...run.states, ...run.controls });
  const names = [...model.states, ...model.controls].map(({ name }) => name);
  const columns = names.map((name) => series.find(([other]) => other === name)?.[1]);
  const gapsAt = pointEvaluator(
    model,
    smoothed.map(({ gap }) => gap),
    names.map(named),
  );
  const overrides = overrideVector(model, set);
  const sizes = smoothed.map(() => 0);
  for (const [row, time] of run.time.entries()) {
    const gaps = gapsAt([...overrides, time, ...columns.map((column) => column?.[row] ?? 0)]);
    for (const [i, gap] of gaps.entries()) if (Number.isFinite(gap)) sizes[i] = Math.max(sizes[i], Math.abs(gap));
  }
  return Object.fromEntries(smoothed.map((corner, i) => [corner.width, width * (sizes[i] || 1)]));
}

/** On a grid that the user fixed, only the rewrite's own error can deny convergence. */
function withError(result: SolveResult, errorEstimate: number, options: SolveOptions, ofRewrite = 0): SolveResult {
  const { accuracy = SOLVE_ACCURACY, steps } = options;
  if (steps === undefined ? errorEstimate <= accuracy : ofRewrite <= accuracy && errorEstimate < Infinity)
    return { ...result, errorEstimate };
  const size = errorEstimate < Infinity ? `about ${rounded(errorEstimate, 2)}` : "unknown";
  const message = `The corners of max, min, abs or a peak could not be followed closely enough: on the model as written, this plan's error is ${size}, against a target of ${accuracy}. Try a looser accuracy.`;
  return { ...result, status: "not-converged", errorEstimate, message };
}
