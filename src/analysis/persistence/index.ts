import { badOption, checkInteger, checkPositive, checkType } from "../../model/options.js";
import type { Model } from "../../model/types.js";
import { latinCoordinate } from "../../sampling/coordinates.js";
import { searchWarnings } from "../equilibria/index.js";
import { type Root, RootFinder } from "../equilibria/roots.js";
import { searchEquilibria } from "../equilibria/search.js";
import { classify } from "../equilibria/stability.js";
import type { Interval } from "../equilibria/types.js";
import type { Field } from "../field/field.js";
import { indices, named } from "../linear/vectors.js";
import { openStudy } from "../options.js";
import { findFates, groupFates, hull } from "./fates.js";
import { invasionAt } from "./invasion.js";
import { Judge } from "./judge.js";
import { prepareLyapunov } from "./lyapunov.js";
import { checkPositivity, within } from "./positivity.js";
import { Runner } from "./runs.js";
import type { PersistenceOptions, PersistenceResult } from "./types.js";
import { verdict } from "./verdict.js";

/** Steps times states for each start, after which runs that have not settled are given up. */
const WORK = 1.5e6;

/** Gathers numerical evidence on whether the populations survive, from the boundary and from many runs. */
export function persistence<S extends string, P extends string, C extends string>(
  model: Model<S, P, C>,
  options?: PersistenceOptions<NoInfer<S>, NoInfer<P>, NoInfer<C>>,
): PersistenceResult<S>;
export function persistence(model: Model, options: PersistenceOptions = {}): PersistenceResult {
  const study = openStudy(model, options, ["starts", "horizon", "threshold", "lyapunov"]);
  const { field, settings } = study;
  const { names } = field;
  const { starts: count = 200, threshold = 1e-6, lyapunov } = checked(options);
  const searchLyapunov = lyapunov === undefined ? undefined : prepareLyapunov(study, lyapunov);

  // The region confines the starts, but a run may end at an equilibrium outside it.
  const finder = new RootFinder(field);
  const findings = searchEquilibria(finder, { ...settings, region: [] });
  const known = findings.roots.map((root) => ({ root, equilibrium: classify(finder, root) }));
  const sizes = sizesOf(field, findings.crowded ? [] : findings.roots);
  const thresholds = Float64Array.from(sizes, ({ min }) => threshold * min);
  const region = sizes.map(
    ({ min, max }, i) => settings.region[i] ?? { min: field.signed[i] ? -2 * max : min / 100, max: 2 * max },
  );
  const coordinates = names.map((_, i) => latinCoordinate(settings.seed, i, count));
  const starts = indices(count).map((row) =>
    Float64Array.from(region, (interval, i) => within(interval, coordinates[i](row), settings.region[i] !== undefined)),
  );
  const lyapunovCheck = searchLyapunov?.(
    region,
    findings.roots.map(({ point }) => point),
  );

  const judge = new Judge(finder, known, region, thresholds);
  const runner = new Runner(field, options.set, thresholds, count * WORK * (options.horizon ? 20 : 1));
  const { fates, horizon, negative } = findFates(field, runner, judge, starts, options.horizon);
  const { outcomes, outcome } = groupFates(names, fates, starts);
  const positivity = checkPositivity(field, region, settings.seed);
  const invasion = judge.known.flatMap(({ root }) => invasionAt(field, root) ?? []);
  const undecided = fates.filter(({ kind }) => kind === "undecided").length;
  const bounds = hull(fates.map(({ range }) => range));
  return {
    status: undecided > 0 ? "incomplete" : "ok",
    evidence: `Numerical evidence, not proof: ${count} runs of up to ${Number(horizon.toPrecision(4))} time units, in which a population counts as extinct below ${threshold} of its typical size.`,
    positivity: { ...positivity, holds: positivity.holds && negative === 0 },
    ...verdict(field, judge.known, outcomes, thresholds),
    bounds: named(names, bounds),
    invasion,
    outcomes,
    multistable: outcomes.filter(({ kind }) => kind !== "undecided").length > 1,
    runs: {
      starts: named(
        names,
        names.map((_, i) => Float64Array.from(starts, (start) => start[i])),
      ),
      outcome,
    },
    ...(lyapunovCheck && { lyapunov: lyapunovCheck }),
    region: named(names, region),
    horizon,
    thresholds: named(names, thresholds),
    warnings: [
      ...field.model.warnings,
      ...searchWarnings(field, findings),
      ...(negative > 0 ? [`In ${negative} of the runs a population turned negative.`] : []),
      ...(undecided > 0
        ? [`${undecided} of the runs did not settle or could not be computed. Try a longer horizon, or simulate one.`]
        : []),
      ...known.flatMap(({ root, equilibrium }) =>
        equilibrium.stable && !fates.some((fate) => fate.root === root) && undecided === 0
          ? [
              `No run ended at the stable equilibrium (${Array.from(root.point, (x) => Number(x.toPrecision(4))).join(", ")}), whose basin is small or outside the region.`,
            ]
          : [],
      ),
    ],
  };
}

function checked(options: PersistenceOptions): PersistenceOptions {
  const { starts, horizon, threshold, lyapunov } = options;
  checkInteger(starts, "starts", 1, 100_000);
  checkPositive(horizon, "horizon");
  checkPositive(threshold, "threshold");
  checkType(lyapunov, "lyapunov", "string");
  if (threshold !== undefined && threshold >= 1) throw badOption("threshold", "a fraction below 1", threshold);
  return options;
}

/** The least and greatest size, other than zero, that each state has at the start or at an equilibrium. */
function sizesOf(field: Field, roots: readonly Root[]): Interval[] {
  return indices(field.size).map((i) => {
    const sizes = [field.values.initial[i], ...roots.map(({ point }) => point[i])].map(Math.abs).filter((x) => x > 0);
    if (sizes.length === 0) sizes.push(field.typical[i]);
    return { min: Math.min(...sizes), max: Math.max(...sizes) };
  });
}
