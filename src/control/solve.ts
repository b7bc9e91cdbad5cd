import { resolveValues } from "../compile/values.js";
import { checkModel } from "../model/check.js";
import { checkOptionNames } from "../model/options.js";
import type { Model } from "../model/types.js";
import { withElements } from "../run/families.js";
import { SOLVER_OPTIONS } from "../run/options.js";
import { checkTimes } from "../run/times.js";
import { atTimes } from "./at-times.js";
import { solvePlan } from "./plan/plan.js";
import type { SolveOptions, SolveResult } from "./types.js";

/** Finds the controls that optimise a model's objective. */
export function solve<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options?: NoInfer<SolveOptions<S, P, C>>,
): SolveResult<S, C>;
export function solve(source: Model, options: SolveOptions = {}): SolveResult {
  const model = checkModel(source);
  checkOptionNames(options, [...SOLVER_OPTIONS, "set", "guess", "times"]);
  const { times: given, ...others } = withElements(model, options);
  if (given === undefined) return solvePlan(model, others);
  const { start, end } = resolveValues(model, options.set);
  const times = checkTimes(given, start, end) as Float64Array;
  return atTimes(solvePlan(model, others), times);
}
