import { type BatchPlan, type BatchResult, prepareBatch, ROW_STATUSES } from "../../batch/batch.js";
import { checkModel } from "../../model/check.js";
import type { CheckedModel, Measure, Overrides } from "../../model/types.js";
import type { Interval } from "../equilibria/types.js";
import type { Field } from "../field/field.js";
import { modulus } from "../linear/complex.js";
import { eigenvalues } from "../linear/eigenvalues.js";

/** What a run did in the last quarter of its time so far. */
export interface Window {
  readonly final: Float64Array;
  readonly range: readonly Interval[];
  /** True if it reached a value that is not finite. */
  readonly diverged: boolean;
  /** True if a population was negative at some time. */
  readonly negative: boolean;
  /** False if no grid that was tried gave a result that a finer one confirmed. */
  readonly trusted: boolean;
}

/** Steps for each unit of the fastest rate times the duration, on the first grid. */
const DENSITY = 2;
const FEWEST_STEPS = 400;
const MOST_STEPS = 2_000_000;

/** Whether two sets of ranges agree to `share` of their widths. Differences below `noise` do not count. */
export function rangesAgree(
  a: readonly Interval[],
  b: readonly Interval[],
  share: number,
  noise: ArrayLike<number>,
): boolean {
  return a.every(({ min, max }, i) => {
    const tolerance = share * (max - min) + 1e-4 * Math.abs(max) + noise[i];
    return Math.abs(min - b[i].min) <= tolerance && Math.abs(max - b[i].max) <= tolerance;
  });
}

/**
 * Runs many starts on the lanes. The grid is chosen here rather than by the error of the final state, which on a cycle
 * or a strange attractor is a matter of phase and says nothing of the ranges that are wanted.
 */
export class Runner {
  private readonly model: CheckedModel;

  constructor(
    private readonly field: Field,
    private readonly set: Overrides | undefined,
    private readonly noise: Float64Array,
    /** What is left to spend, in steps times runs times states. */
    private budget: number,
  ) {
    // An objective that is not finite, such as the logarithm of an extinct stock, would end a run.
    const { objective: _, constraints: __, ...dynamics } = field.model.source;
    this.model = checkModel(dynamics);
  }

  /** How many steps suit a run of this duration that passes through `points`. */
  stepsFor(points: readonly Float64Array[], duration: number): number {
    const rates = points.map((point) => {
      const { terms } = this.field.partials(point);
      return terms.reduce((sum, { matrix }) => sum + Math.max(0, ...eigenvalues(matrix).map(modulus)), 0);
    });
    return Math.max(FEWEST_STEPS, Math.ceil(DENSITY * duration * rates.reduce((a, b) => Math.max(a, b), 0)));
  }

  affords(runs: number, steps: number): boolean {
    return steps <= MOST_STEPS && steps * runs * this.field.size <= this.budget;
  }

  /** Runs for `duration`, of which the last `span` is the window. A doubtful run is repeated on finer grids. */
  run(starts: readonly Float64Array[], duration: number, span: number, steps: number): Window[] {
    const windows = this.once(starts, duration, span, steps);
    for (const factor of [3, 12, 48]) {
      const doubtful = [...windows.keys()].filter((row) => !windows[row].trusted);
      // Chaos is never confirmed in a short window, so the finest grids get only a share of the budget.
      const share = factor === 3 || doubtful.every((row) => windows[row].diverged) ? 1 : 10;
      if (doubtful.length === 0 || !this.affords(share * doubtful.length, factor * steps)) break;
      const repeats = this.once(
        doubtful.map((row) => starts[row]),
        duration,
        span,
        factor * steps,
      );
      for (const [k, row] of doubtful.entries()) {
        const [coarse, fine] = [windows[row], repeats[k]];
        const agrees = coarse.negative === fine.negative && rangesAgree(fine.range, coarse.range, 0.15, this.noise);
        // A grid that is too coarse also overflows, so only the finest is believed on that.
        windows[row] = { ...fine, trusted: fine.trusted || (fine.diverged ? factor === 48 : agrees) };
      }
    }
    return windows.map((window, row) => {
      if (!window.diverged || !window.trusted) return window;
      const cause = this.causeOfFailure(starts[row], duration, Math.min(12 * steps, 20_000));
      return { ...window, negative: cause === "negative", trusted: cause !== "undefined" };
    });
  }

  /** What comes first in a run that ends in a value that is not finite. `undefined` is a root or logarithm of a negative. */
  private causeOfFailure(start: Float64Array, duration: number, steps: number): "negative" | "growth" | "undefined" {
    const { names, signed, typical } = this.field;
    const [{ time, states }] = this.batch([start], duration, { steps, keepTrajectories: true }).trajectories ?? [];
    for (const k of time.keys()) {
      const point = names.map((name) => states[name][k]);
      if (point.some((x, i) => Math.abs(x) > 100 * Math.max(typical[i], Math.abs(start[i])))) return "growth";
      if (point.some((x, i) => x < -this.noise[i] && !signed[i])) return "negative";
    }
    return "undefined";
  }

  private batch(starts: readonly Float64Array[], duration: number, plan: Partial<BatchPlan>): BatchResult {
    const { names, values } = this.field;
    const set = { ...this.set, "time.end": values.start + duration };
    const runBatch = prepareBatch(this.model, { ...plan, task: "simulate", set, names });
    return runBatch(Float64Array.from(starts.flatMap((start) => [...start])), starts.length);
  }

  private once(starts: readonly Float64Array[], duration: number, span: number, steps: number): Window[] {
    const { names, values } = this.field;
    const from = { kind: "number", value: values.start + duration - span } as const;
    const measures = names.flatMap((name): Measure[] =>
      (["minimum", "maximum"] as const).map((reduction) => ({ reduction, of: { kind: "name", name }, from })),
    );
    const result = this.batch(starts, duration, { measures, steps });
    this.budget -= steps * starts.length * names.length;
    return starts.map((_, row) => {
      const diverged = ROW_STATUSES[result.status[row]] === "diverged";
      const negative = result.negative[row] === 1;
      return {
        final: Float64Array.from(result.final, (column) => column[row]),
        range: names.map((_, i) => ({ min: result.measures[2 * i][row], max: result.measures[2 * i + 1][row] })),
        diverged,
        negative,
        trusted: !diverged && !negative && result.errorEstimate[row] < 0.01,
      };
    });
  }
}
