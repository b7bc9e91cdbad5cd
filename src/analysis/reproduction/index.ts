import { overrideVector, resolveValues } from "../../compile/values.js";
import { checkModel } from "../../model/check.js";
import { checkOptionNames } from "../../model/options.js";
import type { Model } from "../../model/types.js";
import { rounded } from "../../run/outcome.js";
import { add } from "../../symbolic/algebra.js";
import { toExpression } from "../../symbolic/convert.js";
import { LatexNotation } from "../../symbolic/latex.js";
import { textNotation } from "../../symbolic/text.js";
import { named } from "../linear/vectors.js";
import { backwardBifurcation } from "./backward.js";
import { elasticities } from "./elasticities.js";
import { formulaOf } from "./formula.js";
import { CONDITIONS, type Failure, NextGeneration, type Threshold } from "./next-generation.js";
import type { ReproductionOptions, ReproductionResult } from "./types.js";

/** Two infection-free states are the same if no value differs by more than this share. */
const SAME_STATE = 1e-6;

/** The basic reproduction number of an infection or an invader, by the next-generation matrix. */
export function reproduction<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options?: ReproductionOptions<NoInfer<S>, NoInfer<P>, NoInfer<C>>,
): ReproductionResult<S>;
export function reproduction(model: Model, options: ReproductionOptions = {}): ReproductionResult {
  checkOptionNames(options, ["set", "infected", "new"]);
  const checked = checkModel(model);
  resolveValues(checked, options.set);
  const overrides = overrideVector(checked, options.set);
  const method = new NextGeneration(checked, options);
  const found = method.at(overrides);
  const setting = describe(method, found);
  if (!("R0" in found)) {
    const blank = { elasticities: {}, backward: null, warnings: [...checked.warnings] };
    return { status: "failed", message: found.message, R0: Number.NaN, ...setting, ...blank };
  }

  const formula = formulaOf(method, found);
  const warnings = [...checked.warnings, ...caveats(method, overrides, found)];
  const shares = elasticities(method, overrides, found);
  const backward = backwardBifurcation(method, overrides, found, shares);
  return {
    status: "ok",
    R0: found.R0,
    ...setting,
    elasticities: shares,
    ...(formula && {
      formula: textNotation().formula(formula),
      formulaLatex: new LatexNotation(method.terms.symbols).formula(formula),
    }),
    ...backward,
    warnings: backward.backward ? [backwardWarning(backward), ...warnings] : warnings,
  };
}

function describe(
  { field: { names }, infected }: NextGeneration,
  found: Threshold | Failure,
): Pick<ReproductionResult, "infected" | "state" | "fromInitial" | "newInfections" | "conditions"> {
  const { rest, births = [] } = found;
  const conditions = Object.entries(CONDITIONS);
  const failed = "failed" in found ? conditions.findIndex(([key]) => key === found.failed) : conditions.length;
  const entering = infected.map((i) => add(...births.filter(({ state }) => state === i).map(({ sum }) => sum)));
  return {
    infected: infected.map((i) => names[i]),
    state: named(names, rest?.point ?? names.map(() => Number.NaN)),
    fromInitial: rest?.fromInitial.map((i) => names[i]) ?? [],
    newInfections: Object.fromEntries(
      entering.flatMap((sum, k) =>
        sum.length > 0 ? [[names[infected[k]], textNotation().formula(toExpression(sum))]] : [],
      ),
    ),
    conditions: conditions.slice(0, failed + 1).map(([, condition], k) => ({ condition, holds: k < failed })),
  };
}

function caveats(method: NextGeneration, overrides: Float64Array, { rest, isTied }: Threshold): string[] {
  const { names } = method.field;
  const differs = (point: Float64Array): boolean =>
    point.some((x, i) => Math.abs(x - rest.point[i]) > SAME_STATE * Math.abs(x));
  const others = method.infectionFree
    .all(overrides)
    .filter(({ stable, point, fromInitial }) => stable && differs(point) && fromInitial.length === 0)
    .map((other) => {
      const there = method.from(other);
      const present = names.flatMap((name, i) => (other.point[i] === 0 ? [] : `${name} = ${rounded(other.point[i])}`));
      const ratio = "R0" in there ? `; there R0 is ${rounded(there.R0)}` : "";
      return `Another infection-free state is stable, with ${present.join(", ") || "nothing present"}${ratio}.`;
    });
  return [
    rest.stable === null && "The infection-free state is neutral without infection, so R0 holds only very near it.",
    isTied &&
      "Two strains or groups share the largest R0, so an elasticity that favours one of them holds on one side only.",
    ...others,
  ].filter((warning) => warning !== false);
}

function backwardWarning({ eradication }: Pick<ReproductionResult, "eradication">): string {
  const start =
    "There is a backward bifurcation: R0 below 1 stops an invasion, but may not end an established infection.";
  if (!eradication) return start;
  const { R0, parameter, value } = eradication;
  return `${start} That needs R0 below ${rounded(R0)}, which it is at ${parameter} = ${rounded(value)}.`;
}
