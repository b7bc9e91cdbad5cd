import { InputError } from "../errors.js";
import { checkModel } from "../model/check.js";
import { parseMeasure } from "../model/formula.js";
import { checkChoice, checkOptionNames } from "../model/options.js";
import type { Model } from "../model/types.js";
import { defaultTask, SETTING_NAMES } from "../sweep/engine.js";
import { checkThreadOptions, settingsOf, THREAD_OPTIONS } from "../sweep/plan.js";
import { prccAnalysis, sobolAnalysis } from "./global.js";
import { localAnalysis } from "./local.js";
import type { SensitivityAnalysis, SensitivityOptions, SensitivityResult } from "./types.js";

const ANALYSES = { prcc: prccAnalysis, sobol: sobolAnalysis, local: localAnalysis };

/** Says how much a measure, or the objective, depends on each of the names in `vary`. */
export async function sensitivity<
  S extends string,
  P extends string,
  C extends string,
  A extends SensitivityAnalysis = "prcc",
>(
  model: Model<S, P, C>,
  options: SensitivityOptions<NoInfer<S>, NoInfer<P>, NoInfer<C>, A> = {},
): Promise<SensitivityResult<A>> {
  const settingNames = SETTING_NAMES.filter((name) => name !== "measure" && name !== "keepTrajectories");
  checkOptionNames(options, ["analysis", "vary", "of", "samples", ...settingNames, ...THREAD_OPTIONS]);
  const checked = checkModel(model);
  const { analysis = "prcc", task = defaultTask(checked), of = task === "reproduction" ? "R0" : "objective" } = options;
  checkChoice(analysis, "analysis", Object.keys(ANALYSES));
  checkChoice(task, "task", ["solve", "simulate", "reproduction"]);
  if (task === "reproduction") checkChoice(of, "of", ["R0"]);
  else if (of !== "objective") parseMeasure(checked, of, "of");
  else if (!checked.objective) {
    const hint = `Name a measure, such as final(${checked.states[0].name}).`;
    throw new InputError({ code: "missing", path: "of", message: "the model has no objective", hint });
  }

  const study = { model, of, settings: { ...settingsOf(options), task }, ...checkThreadOptions(options) };
  const { outputs, indices, message, warnings } = await ANALYSES[analysis](study, options);
  const { rows, failed, counts, varied } = outputs;
  return {
    analysis,
    status: message ? "failed" : failed > 0 ? "partial" : "ok",
    task,
    of,
    indices: Object.fromEntries(varied.map(({ name }, i) => [name, indices[i]])),
    rows,
    failed,
    counts,
    ...(message && { message }),
    warnings: [...outputs.warnings, ...warnings],
  } as SensitivityResult<A>;
}
