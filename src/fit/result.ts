import { dot, named } from "../analysis/linear/vectors.js";
import type { CheckedModel } from "../model/types.js";
import type { Descent } from "./descend.js";
import type { LeastSquares, Point } from "./linearise.js";
import type { Observations } from "./observations.js";
import type { CheckedRun, Runs } from "./runs.js";
import type { Estimate, FitResult, FittedSeries } from "./types.js";
import type { Uncertainty } from "./uncertainty.js";
import { valuesAt } from "./unknowns.js";
import { listValues, warningsOf } from "./wording.js";

/** A fit's checked input. */
export interface Fitting {
  readonly model: CheckedModel;
  readonly problem: LeastSquares;
  readonly observations: Observations;
  readonly runs: Runs;
  readonly level: number;
  readonly noiseName: FitResult["noise"];
}

/** No number in it could be taken for an answer. */
export function failedFit(fitting: Fitting, message: string): FitResult {
  const { model, problem, observations, runs, level, noiseName } = fitting;
  const names = problem.unknowns.map(({ name }) => name);
  const none = Number.NaN;
  const estimate = (): Estimate => ({ value: none, standardError: none, interval: [none, none], determined: false });
  const missing = observations.value.map(() => none);
  return {
    status: "not-converged",
    message,
    estimates: named(names, names.map(estimate)),
    correlations: {},
    sumOfSquares: none,
    logLikelihood: none,
    aic: none,
    sigma: none,
    noise: noiseName,
    level,
    observations: observations.value.length,
    series: seriesOf(observations, { predicted: missing, residuals: missing }),
    errorEstimate: none,
    runs: runs.count,
    warnings: [...model.warnings, ...observations.warnings],
  };
}

export function finishedFit(
  fitting: Fitting,
  descent: Descent,
  uncertainty: Uncertainty,
  others: readonly Descent[],
): FitResult {
  const { model, problem, observations, runs, level, noiseName } = fitting;
  const { unknowns, observed, noise } = problem;
  const optimum = descent.point;
  const values = valuesAt(unknowns, optimum.place);
  const run = runs.check(values);
  if (run.failure) {
    return failedFit(fitting, `The best values, ${listValues(unknowns, values)}, cannot be trusted. ${run.failure}`);
  }
  const names = unknowns.map(({ name }) => name);
  const estimates = unknowns.map(({ from, to }, j): Estimate => {
    const [low, high] = uncertainty.ends[j];
    const standardError = uncertainty.standardErrors[j];
    const determined = standardError < Infinity && low.kind === "found" && high.kind === "found";
    const atBound = values[j] === from ? "lower" : values[j] === to ? "upper" : undefined;
    return {
      value: values[j],
      standardError,
      interval: [low.value, high.value],
      determined,
      ...(atBound && { atBound }),
    };
  });
  const gaps = observed.map((value, i) => value - optimum.predicted[i]);
  const logLikelihood = noise.logLikelihood(observed, optimum.deviance);
  return {
    status: "converged",
    estimates: named(names, estimates),
    correlations: named(
      names,
      uncertainty.correlations.map((row) => named(names, row)),
    ),
    sumOfSquares: noise.hasFreeSpread ? optimum.deviance : dot(gaps, gaps),
    logLikelihood,
    aic: 2 * (unknowns.length + Number(noise.hasFreeSpread) - logLikelihood),
    sigma: Math.sqrt(optimum.deviance / uncertainty.degrees),
    noise: noiseName,
    level,
    observations: observed.length,
    series: seriesOf(observations, optimum, run),
    errorEstimate: run.errorEstimate,
    runs: runs.count,
    warnings: [
      ...model.warnings,
      ...observations.warnings,
      ...run.warnings,
      ...warningsOf(fitting, descent, uncertainty, others),
    ],
  };
}

function seriesOf(
  { columns, column, time, value }: Observations,
  { predicted, residuals }: Pick<Point, "predicted" | "residuals">,
  run?: CheckedRun,
): Record<string, FittedSeries> {
  const series = columns.map((_, index): FittedSeries => {
    const own = (values: readonly number[]): Float64Array =>
      new Float64Array(values.filter((_, i) => column[i] === index));
    const curve = { time: new Float64Array(run?.time ?? []), values: new Float64Array(run?.curves[index] ?? []) };
    return { time: own(time), observed: own(value), fitted: own(predicted), residuals: own(residuals), curve };
  });
  return named(
    columns.map(({ name }) => name),
    series,
  );
}
