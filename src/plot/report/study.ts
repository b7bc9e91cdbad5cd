import { equilibria } from "../../analysis/equilibria/index.js";
import type { EquilibriaResult } from "../../analysis/equilibria/types.js";
import { resolveValues, type Values } from "../../compile/values.js";
import { solve } from "../../control/solve.js";
import type { SolveResult } from "../../control/types.js";
import { InputError } from "../../errors.js";
import { checkModel } from "../../model/check.js";
import { parseMeasure } from "../../model/formula.js";
import { checkOptionNames } from "../../model/options.js";
import type { CheckedModel, Model } from "../../model/types.js";
import { succeeded } from "../../output/status.js";
import type { SensitivityResult } from "../../sensitivity/types.js";
import type { SimulateResult } from "../../simulation/types.js";
import { STRATEGIES_OPTIONS, strategies } from "../../strategies/strategies.js";
import type { StrategiesOptions, StrategiesResult } from "../../strategies/types.js";
import { checkThreadOptions, THREAD_OPTIONS } from "../../sweep/plan.js";
import type { ThreadOptions } from "../../sweep/types.js";
import { buildDerivation, type Derivation } from "../../symbolic/derivation.js";
import { idleRun } from "../baseline.js";
import { findElasticities, variedParameters } from "./elasticities.js";

export interface ReportOptions<S extends string = string, P extends string = string, C extends string = string>
  extends StrategiesOptions<S, P, C>,
    ThreadOptions {
  /** The measure whose sensitivity is reported. Default: the objective, or without one the first state's mean. */
  readonly of?: string;
}

/** A result, or the reason why the model has none. */
export type Finding<Result> = Result | string;

/** Everything that a report computes. */
export interface Study {
  readonly model: CheckedModel;
  readonly options: ReportOptions;
  readonly values: Values;
  readonly derivation: Derivation;
  /** With the controls idle. */
  readonly baseline: SimulateResult;
  readonly equilibria: Finding<EquilibriaResult>;
  readonly optimum: Finding<SolveResult>;
  readonly strategies: Finding<StrategiesResult>;
  readonly sensitivity: Finding<SensitivityResult<"local">>;
}

// Beyond these a section would take minutes, and its own command is the better tool.
const MOST_CONTROLS = 7;
const MOST_PARAMETERS = 200;

export async function runStudy(source: Model, options: ReportOptions): Promise<Study> {
  checkOptionNames(options, [...STRATEGIES_OPTIONS, "of", ...THREAD_OPTIONS]);
  const { of, cost, effect, threads, signal, onProgress, ...solver } = options;
  const { set, steps, accuracy, ...search } = solver;
  const model = checkModel(source);
  const values = resolveValues(model, set);
  checkThreadOptions(options).signal?.throwIfAborted();
  if (of !== undefined && of !== "objective") parseMeasure(model, of, "of");

  const derivation = buildDerivation(model, set);
  const given = (...settings: unknown[]): boolean => settings.some((setting) => setting !== undefined);
  // An option that the model has no use for is refused by the function that it was meant for.
  const optimum = derivation.lack && !given(...Object.values(search)) ? derivation.lack : solve(source, solver);
  const skipped = !given(cost, effect) && whyNoStrategies(derivation, options);
  const compared = skipped || strategies(source, { ...solver, cost, effect });

  const solved = typeof optimum !== "string";
  const baseline = idleRun(source, { set, steps, accuracy }, solved ? optimum : undefined);
  const target = of ?? (model.objective ? "objective" : `mean(${model.states[0].name})`);
  const vary = variedParameters(model);
  const request = { ...solver, vary, of: target, threads, signal, onProgress };
  return {
    model,
    options,
    values,
    derivation,
    baseline,
    equilibria: findEquilibria(source, options),
    optimum,
    strategies: compared,
    sensitivity:
      whyNoSensitivity(vary, solved ? optimum : baseline) ??
      (await findElasticities(model, solved ? optimum : undefined, request)),
  };
}

function findEquilibria(model: Model, { set }: ReportOptions): Finding<EquilibriaResult> {
  try {
    return equilibria(model, { set });
  } catch (error) {
    if (!(error instanceof InputError) || error.problems[0].code !== "time-dependent") throw error;
    return "the equations depend on time, so the model has no equilibria";
  }
}

function whyNoStrategies({ lack, system }: Derivation, { controls }: ReportOptions): string | undefined {
  const count = controls?.length ?? system?.controls.length ?? 0;
  if (count > MOST_CONTROLS) return `${count} controls have too many subsets; choose some in the command strategies`;
  return lack ?? (count === 0 ? "no control is optimised" : undefined);
}

function whyNoSensitivity(parameters: readonly string[], { status }: SimulateResult | SolveResult): string | undefined {
  if (parameters.length === 0) return "the model has no parameters to vary";
  if (parameters.length > MOST_PARAMETERS)
    return "the model has too many parameters; choose some in the command sensitivity";
  return succeeded(status) ? undefined : `the run that it starts from has the status ${status}`;
}

/** What did not succeed, each as a sentence. */
export function failuresOf({ baseline, optimum, strategies, sensitivity }: Study): string[] {
  const main = typeof optimum === "string" ? baseline : optimum;
  return [
    !succeeded(main.status) && `The ${main === baseline ? "simulation" : "optimisation"} ended as ${main.status}.`,
    typeof strategies !== "string" && strategies.status !== "ok" && "Not every strategy could be ranked.",
    typeof sensitivity !== "string" &&
      sensitivity.failed > 0 &&
      Object.values(sensitivity.indices).every(({ elasticity }) => Number.isNaN(elasticity)) &&
      "No elasticity could be computed.",
  ].filter((failure) => failure !== false);
}
