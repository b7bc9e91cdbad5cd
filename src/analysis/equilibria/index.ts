import { checkInteger } from "../../model/options.js";
import type { Model } from "../../model/types.js";
import type { Field } from "../field/field.js";
import { linearise } from "../field/linearise.js";
import { undelayed } from "../linear/linearisation.js";
import { spectrum } from "../linear/spectrum.js";
import { named } from "../linear/vectors.js";
import { openStudy } from "../options.js";
import { withInitialTotals } from "./continuum.js";
import { type Root, RootFinder } from "./roots.js";
import { polynomialOf, routhHurwitz } from "./routh-hurwitz.js";
import { type Findings, searchEquilibria } from "./search.js";
import { classify } from "./stability.js";
import type { EquilibriaOptions, EquilibriaResult, Equilibrium } from "./types.js";

/** Searches for the equilibria of a model with its controls held, and decides their stability. */
export function equilibria<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options?: EquilibriaOptions<NoInfer<S>, NoInfer<P>, NoInfer<C>>,
): EquilibriaResult<S, C>;
export function equilibria(model: Model, options: EquilibriaOptions = {}): EquilibriaResult {
  const { field, settings } = openStudy(model, options, ["starts", "roots"]);
  checkInteger(options.starts, "starts", 1, 100_000);
  checkInteger(options.roots, "roots", 1, 100);
  const finder = new RootFinder(field);
  const findings = searchEquilibria(finder, { ...settings, starts: options.starts });
  const { roots, region, faces, everyFace, starts } = findings;
  return {
    equilibria: roots.map((found) => {
      const root = (found.tangents.length > 0 && withInitialTotals(finder, found)) || found;
      return { ...classify(field, root, options.roots ?? 6), ...polynomial(field, root) };
    }),
    controls: named(
      field.model.controls.map(({ name }) => name),
      field.values.controls.map(({ idle }) => idle),
    ),
    delayed: field.delayed,
    search: { region: named(field.names, region), faces, everyFace, starts },
    warnings: [...field.model.warnings, ...searchWarnings(field, findings)],
  };
}

function polynomial(field: Field, root: Root): Pick<Equilibrium, "characteristicPolynomial" | "routhHurwitz"> {
  const linear = linearise(field, root.point, root.uncertainty);
  if (!linear) return { characteristicPolynomial: [], routhHurwitz: [] };
  const [terms, shaken] = [linear.terms, linear.shaken].map((whole) => [{ lag: 0, matrix: undelayed(whole) }]);
  const { roots } = spectrum({ terms, shaken }, field.size);
  return { characteristicPolynomial: polynomialOf(roots), routhHurwitz: routhHurwitz(roots) };
}

export function searchWarnings(field: Field, { everyFace, faces, crowded }: Findings): string[] {
  const warnings = field.names
    .filter((_, i) => field.values.initial[i] < 0 && !field.signed[i])
    .map(
      (name) => `${name} starts below zero but is not listed under signed, so its negative values were not searched.`,
    );
  if (crowded) warnings.push("There are more equilibria than are listed, perhaps endlessly many. Narrow the region.");
  if (everyFace) return warnings;
  const advice = "those that invasions and extinctions lead to. Most unstable equilibria on the boundary are left out.";
  return [...warnings, `There are too many faces to visit each. The search took ${faces}: ${advice}`];
}
