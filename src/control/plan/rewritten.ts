import { refuseCrowdedEvents } from "../../compile/jumps.js";
import { overrideVector, resolveValues } from "../../compile/values.js";
import type { CheckedModel, Overrides } from "../../model/types.js";
import { setterOf } from "../../plans/draft.js";
import { guessOf, withHelpers } from "../../plans/helpers.js";
import { Ranges } from "../../plans/ranges.js";
import { SOLVE_ACCURACY } from "../../run/options.js";
import type { ControlTable, GridOptions } from "../../run/types.js";
import type { KernelOptions } from "../optimise.js";
import type { SolveResult } from "../types.js";
import { appraiserOf } from "./appraise.js";
import { type Judge, solveWithCorners } from "./corners.js";
import { present } from "./present.js";

/** Options with every control that is not to be optimised held by `set`, and any guess as columns. */
export interface PlanOptions extends Omit<KernelOptions, "controls"> {
  readonly set: Overrides;
  readonly guess?: ControlTable;
}

/** A replay's own error should be small beside the one that it is to reveal. */
const REPLAY_ACCURACY = 0.01;
/** An objective near 0 is judged against this fraction of what the idle controls give. */
const SMALLEST_OBJECTIVE = 1e-3;

export function replayGrid({ accuracy = SOLVE_ACCURACY }: GridOptions): GridOptions {
  return { accuracy: REPLAY_ACCURACY * accuracy };
}

/** The objective with the free controls idle, up to the end of `result`. */
export function baselineOf(model: CheckedModel, options: PlanOptions, result: SolveResult): number {
  const end = model.earliestEnd && !result.failure && { "time.end": result.time[result.time.length - 1] };
  const { run } = appraiserOf(model)({ ...options.set, ...end }, undefined, replayGrid(options));
  return run.status === "ok" ? run.objective : Number.NaN;
}

/** Solves a model that needs no search, by way of its helpers. */
export function solveRewritten(model: CheckedModel, options: PlanOptions): SolveResult {
  const { set, guess } = options;
  refuseCrowdedEvents(model, resolveValues(model, set));
  const helpers = withHelpers(model, set, new Ranges(model, overrideVector(model, set)));
  const appraise = (schedule?: ControlTable) => appraiserOf(model)(set, schedule, replayGrid(options));
  const heights = helpers.peaks.length > 0 ? appraise().peaks : undefined;
  const guessed = helpers.peaks.map((name) => [guessOf(name), finiteOrZero(heights?.get(name))]);
  const columns = Object.entries(guess?.controls ?? {}).map(([name, column]) => [
    helpers.carried.includes(name) ? setterOf(name) : name,
    column,
  ]);

  let baseline: number | undefined;
  const judge: Judge = (inner) => {
    if (inner.failure || inner.time.length < 2)
      return { result: inner, mismatch: Infinity, breach: Infinity, size: NaN };
    const plan = present(model, helpers, set, inner);
    const { run, violations } = appraise(plan);
    if (run.status !== "ok") return { result: inner, mismatch: Infinity, breach: Infinity, size: NaN };
    baseline ??= baselineOf(model, options, plan);
    const size = Math.max(Math.abs(run.objective), SMALLEST_OBJECTIVE * finiteOrZero(Math.abs(baseline)));
    const worth = plan.constraints.map(({ multiplier, violation }, i) =>
      finiteOrZero(Math.abs(multiplier) * Math.max(violations[i] - violation, 0)),
    );
    const relative = (difference: number): number => difference && difference / size;
    return {
      result: {
        ...inner,
        objective: run.objective,
        optima: inner.optima.map((each, i) => (i === 0 ? { ...each, objective: run.objective } : each)),
      },
      mismatch: relative(Math.abs(run.objective - inner.objective)),
      breach: relative(worth.reduce((sum, value) => sum + value, 0)),
      size,
    };
  };
  const inner = solveWithCorners(
    helpers.model,
    {
      ...options,
      set: { ...set, ...Object.fromEntries(guessed) },
      guess: guess && { time: guess.time, controls: Object.fromEntries(columns) },
    },
    judge,
    helpers.peaks.length > 0,
  );
  const result = present(model, helpers, set, inner);
  // The kernel's own baseline has the bounds and slacks idle too.
  return baseline === undefined && helpers.peaks.length === 0 && inner.status === "converged"
    ? result
    : { ...result, baseline: baselineOf(model, options, result) };
}

function finiteOrZero(value = 0): number {
  return Number.isFinite(value) ? value : 0;
}
