import { signOf } from "../../compile/program.js";
import { resolveValues, type Values } from "../../compile/values.js";
import { InputError } from "../../errors.js";
import type { CheckedModel, Overrides } from "../../model/types.js";
import { searchCube, type Trial } from "../../plans/search.js";
import { hasOffGridEvents } from "../../plans/searched.js";
import { Effort, isSet, SOLVE_ACCURACY, SOLVE_TOLERANCE } from "../../run/options.js";
import { rounded } from "../../run/outcome.js";
import { byName } from "../../run/trajectory.js";
import { readImpulses } from "../impulses.js";
import type { SolveResult } from "../types.js";
import { type Appraisal, appraiserOf } from "./appraise.js";
import { baselineOf, type PlanOptions, solveRewritten } from "./rewritten.js";

// Dates, periods and thresholds are found by trying values. Each trial solves for the other controls, or, if there are
// none, is a mere simulation, of which many more can be afforded.

/** For each searched name, the points to scan; the basins to descend into; and the final width of the simplex. */
const BY_SIMULATION = { scanned: 96, descents: 3, width: 1e-6 };
const BY_SOLVES = { scanned: 10, descents: 2, width: 1e-3 };
/** The search tells trials apart, so their own errors must be smaller than what is asked of it. */
const SIMULATION_ACCURACY = 1e-3;
const TRIAL_ACCURACY = 0.1;

export function solveBySearch(model: CheckedModel, names: readonly string[], options: PlanOptions): SolveResult {
  const { accuracy = SOLVE_ACCURACY, tolerance = SOLVE_TOLERANCE, starts = 1, steps } = options;
  const ranges = searchRanges(model, names, resolveValues(model, options.set));
  const setAt = (point: readonly number[]): Overrides => {
    const values = ranges.map(([min, max], i) => [names[i], (1 - point[i]) * min + point[i] * max]);
    return { ...options.set, ...Object.fromEntries(values) };
  };
  const held = setAt(names.map(() => 0));
  const isSimulated =
    model.controls.every(({ name }) => isSet(held, name)) && (!model.earliestEnd || isSet(held, "time.end"));
  const sharper = (isSimulated ? SIMULATION_ACCURACY : TRIAL_ACCURACY) * accuracy;
  const resultAt = (point: readonly number[], target: number, effort?: number): SolveResult => {
    const set = setAt(point);
    const grid = { steps, accuracy: steps === undefined ? target : accuracy };
    if (isSimulated) return asSolveResult(model, set, appraiserOf(model)(set, undefined, grid));
    return solveRewritten(model, { ...options, ...grid, set, starts: undefined, effort });
  };

  const budget = isSimulated ? BY_SIMULATION : BY_SOLVES;
  const guess = guessedPoint(names, ranges, options);
  const isAlone = guess !== undefined && starts === 1;
  const found = searchCube(names.length, (point) => trialOf(model, () => resultAt(point, sharper, Effort.Trial)), {
    scanned: isAlone ? 0 : budget.scanned * names.length * Math.ceil(starts / budget.descents),
    descents: Math.max(budget.descents, starts),
    guess,
    accuracy: sharper,
    width: budget.width,
    tolerance,
  });

  const sharp = resultAt(found.point, sharper, Effort.Trial);
  const trial = sharp.status === "converged" ? sharp : resultAt(found.point, accuracy);
  const best =
    isSimulated && found.isFeasible ? withCostates(model, { ...options, set: setAt(found.point) }, trial) : trial;
  const result = { ...best, iterations: best.iterations + found.trials, baseline: baselineOf(model, options, best) };
  if (result.status === "diverged") return result;
  if (!found.isFeasible) return { ...result, status: "infeasible", message: infeasibility(names, result), optima: [] };
  if (found.isSettled) return result;
  const message = `The search for ${names.join(", ")} did not settle in ${found.trials} trials. Try narrower bounds, or a guess.`;
  return { ...result, status: "not-converged", message, optima: [] };
}

export function searchRanges(
  model: CheckedModel,
  names: readonly string[],
  values: Values,
): (readonly [number, number])[] {
  return names.map((name) => {
    const control = model.controls.findIndex((each) => each.name === name);
    if (control < 0) return [values.earliestEnd, values.end];
    const { min, max } = values.controls[control];
    if (Number.isFinite(max - min)) return [min, max];
    const message = `"${name}" decides when or whether something happens, so it is found by a search, which needs both bounds`;
    throw new InputError({ code: "bad-bounds", path: `controls.${name}`, message, hint: "Give it a min and a max." });
  });
}

/** Only a guess that gives every searched name is a point. */
function guessedPoint(
  names: readonly string[],
  ranges: readonly (readonly [number, number])[],
  { guess }: PlanOptions,
): number[] | undefined {
  const values = names.map((name) =>
    name === "time.end" ? guess?.time[guess.time.length - 1] : guess?.controls[name]?.[0],
  );
  if (values.includes(undefined)) return undefined;
  return ranges.map(([min, max], i) => Math.min(Math.max(((values[i] as number) - min) / (max - min) || 0, 0), 1));
}

/** Values that make no problem, such as a milestone beyond the end, are only a bad trial. */
function trialOf(model: CheckedModel, solve: () => SolveResult): Trial {
  try {
    const { status, objective, constraints, residual } = solve();
    // A solve has met its constraints to its own tolerance, and a simulation has no residual.
    const isMet = status === "converged" && !Number.isNaN(residual);
    const violations = constraints.map(({ violation }) => (isMet ? 0 : violation));
    return { cost: status === "diverged" ? Number.NaN : signOf(model) * objective, violations };
  } catch (error) {
    if (error instanceof InputError) return { cost: Number.NaN, violations: [] };
    throw error;
  }
}

/** A simulation has no adjoint, so what would come from one is NaN. */
function asSolveResult(model: CheckedModel, set: Overrides, { run, violations }: Appraisal): SolveResult {
  const { time, controls, objective } = run;
  const unknown = (): Float64Array => new Float64Array(time.length).fill(Number.NaN);
  const constraints = [...model.finalConstraints, ...model.pathConstraints].map(({ text }, i) => ({
    constraint: text,
    kind: i < model.finalConstraints.length ? ("final" as const) : ("path" as const),
    violation: violations[i],
    multiplier: Number.NaN,
  }));
  return {
    ...run,
    status: run.status === "ok" ? "converged" : run.status,
    baseline: Number.NaN,
    iterations: 0,
    residual: Number.NaN,
    constants: Object.fromEntries(
      model.controls.flatMap(({ name, constant }) => (constant ? [[name, set[name] as number]] : [])),
    ),
    impulses: readImpulses(model, run, run.events),
    costates: byName(model.states, unknown),
    switchingFunction: byName(model.controls, unknown),
    switches: byName(model.controls, () => []),
    singularIntervals: byName(model.controls, () => []),
    constraints,
    violation: Math.max(0, ...violations),
    history: [],
    optima: run.status === "ok" ? [{ objective, errorEstimate: run.errorEstimate, count: 1, time, controls }] : [],
  };
}

/** The same plan on the solver's grid, where that can take the model and no constraint adds its own force. */
function withCostates(model: CheckedModel, options: PlanOptions, simulated: SolveResult): SolveResult {
  if (hasOffGridEvents(model) || simulated.constraints.length > 0 || simulated.status !== "converged") return simulated;
  const solved = solveRewritten(model, { ...options, guess: undefined, starts: 1 });
  const agrees = Math.abs(solved.objective / simulated.objective - 1) <= (options.accuracy ?? SOLVE_ACCURACY);
  return solved.status === "converged" && agrees ? solved : simulated;
}

function infeasibility(names: readonly string[], { constraints }: SolveResult): string {
  const broken = constraints
    .filter(({ violation }) => violation > 0)
    .map(({ constraint, violation }) => `"${constraint}" by ${rounded(violation, 3)}`);
  return `No value of ${names.join(", ")} that was tried meets the constraints; the closest misses ${broken.join(", ")}. Loosen them, or widen the bounds.`;
}
