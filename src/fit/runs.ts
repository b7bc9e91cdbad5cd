import { indices } from "../analysis/linear/vectors.js";
import { settableNames } from "../compile/setup.js";
import { overrideVector, resolveValues } from "../compile/values.js";
import { InputError } from "../errors.js";
import { Ending, Remark, Result } from "../layout/flow.js";
import type { CheckedModel } from "../model/types.js";
import { accuracyOf, integratorOf } from "../run/options.js";
import { describeEnding } from "../simulation/endings.js";
import { type AdaptivePlan, type AdaptiveRows, prepareAdaptive } from "../simulation/rows.js";
import type { Predictor } from "./lockstep.js";
import type { Observations } from "./observations.js";
import type { FitOptions } from "./types.js";
import type { Unknown } from "./unknowns.js";

/** Runs of one precision. */
export interface Precision {
  readonly tolerance: number;
  readonly predict: Predictor;
}

/** One run with its error controlled, as `simulate` would make it. */
export interface CheckedRun {
  /** Why it did not succeed. */
  readonly failure?: string;
  readonly errorEstimate: number;
  readonly warnings: readonly string[];
  readonly time: Float64Array;
  /** One for each column of the data. */
  readonly curves: readonly Float64Array[];
}

/** Errors of a run, as shares of `accuracy`. Differences lose a third of the digits, so the fine runs have more. */
const ROUGH = 1;
const FINE = 1e-4;
/** A local tolerance bounds the steps of a run's coarse shadow. The run itself is at least this much better. */
const SHADOW = 100;
/** Rounding errors come through below this. */
const TIGHTEST = 1e-13;
/** Wild values can make a run endless, so a row gets only so many steps more than the first guess took. */
const SPARE_STEPS = { rough: 3000, fine: 10_000 };
const STEPS_OVER_GUESS = 30;
/** A batch returns every state at every time, so a large model takes fewer rows at once: 32 MB of them. */
const NUMBERS_PER_BATCH = 4e6;
/** A curve has this many points between observations, and at least enough for a smooth line. */
const CURVE_POINTS = { each: 4, fewest: 150, most: 4000 };

/** The model as a fit runs it: from its start to the last observation, with the unknowns varying from row to row. */
export class Runs {
  count = 0;
  readonly rough: Precision;
  readonly fine: Precision;
  private readonly plan: AdaptivePlan;
  private readonly times: number[];

  constructor(
    private readonly model: CheckedModel,
    options: FitOptions,
    unknowns: readonly Unknown[],
    private readonly observations: Observations,
    private readonly start: number,
  ) {
    const integrator = integratorOf(options, false);
    if (integrator === "rk4") {
      const message = "a fit needs every trial run to be equally accurate, which a fixed grid of rk4 cannot give";
      throw new InputError({ code: "bad-option", path: "integrator", message, hint: "Leave it out." });
    }
    this.times = [...new Set(observations.time)];
    const set = { ...options.set, "time.end": this.times[this.times.length - 1] };
    // The model's inputs must cover the data.
    resolveValues(model, set);
    const settable = settableNames(model);
    this.plan = {
      integrator,
      accuracy: accuracyOf(options, false),
      overrides: overrideVector(model, set),
      varied: unknowns.map(({ name }) => settable.indexOf(name)),
      observed: observations.columns.map(({ expression }) => expression),
    };
    const { columns } = this.once(unknowns.map(({ guess }) => guess));
    const usual = columns[Result.Ending][0] === Ending.Success ? STEPS_OVER_GUESS * columns[Result.Steps][0] : 0;
    this.rough = this.precision(ROUGH, usual + SPARE_STEPS.rough);
    this.fine = this.precision(FINE, usual + SPARE_STEPS.fine);
  }

  check(values: readonly number[]): CheckedRun {
    const { model, plan } = this;
    const time = this.curveTimes();
    const { columns, series } = this.once(values, time);
    const result = columns.map(([value]) => value);
    const { [Result.Ending]: ending, [Result.ErrorEstimate]: errorEstimate } = result;
    const place = { culprit: result[Result.Culprit], time: result[Result.Time], steps: result[Result.Steps] };
    const failure =
      ending === Ending.Invalid
        ? "These values make no model, as a negative lag would."
        : describeEnding(model, { ...plan, ...place, ending, errorEstimate });
    const curves = this.observations.columns.map((_, column) => {
      const first = (model.states.length + column) * time.length;
      return series.slice(first, first + time.length);
    });
    const warnings = result[Result.Remarks] & Remark.Negative ? ["A population turns negative in the fitted run."] : [];
    return { failure, errorEstimate, warnings, time, curves };
  }

  private once(values: readonly number[], times?: Float64Array): AdaptiveRows {
    this.count++;
    return prepareAdaptive(this.model, { ...this.plan, times })(Float64Array.from(values), 1);
  }

  private curveTimes(): Float64Array {
    const { start, times } = this;
    const count = Math.min(Math.max(CURVE_POINTS.each * times.length, CURVE_POINTS.fewest), CURVE_POINTS.most);
    const end = times[times.length - 1];
    return new Float64Array(count + 1).map((_, i) => (i < count ? start + ((end - start) * i) / count : end));
  }

  private precision(share: number, maxSteps: number): Precision {
    const { model, plan, times, observations } = this;
    const tolerance = Math.max(share * plan.accuracy, TIGHTEST);
    const run = prepareAdaptive(model, { ...plan, times, localTolerance: SHADOW * tolerance, maxSteps });
    const width = (model.states.length + observations.columns.length) * times.length;
    const places = new Map(times.map((time, k) => [time, k]));
    const offsets = observations.time.map(
      (time, i) => (model.states.length + observations.column[i]) * times.length + (places.get(time) as number),
    );
    const predictSome: Predictor = (rows) => {
      this.count += rows.length;
      const values = new Float64Array(rows.length * rows[0].length);
      for (let row = 0; row < rows.length; row++) values.set(rows[row], row * rows[0].length);
      const { columns, series } = run(values, rows.length);
      return rows.map((_, row) => {
        const succeeded = columns[Result.Ending][row] === Ending.Success;
        return offsets.map((offset) => (succeeded ? series[row * width + offset] : Number.NaN));
      });
    };
    const most = Math.ceil(NUMBERS_PER_BATCH / width);
    const predict: Predictor = (rows) =>
      rows.length <= most
        ? predictSome(rows)
        : indices(Math.ceil(rows.length / most)).flatMap((part) =>
            predictSome(rows.slice(part * most, (part + 1) * most)),
          );
    return { tolerance, predict };
  }
}
