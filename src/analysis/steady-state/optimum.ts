import { indices, irregular, named } from "../linear/vectors.js";
import { Conditions, type Payoff, type Rest, type Solution } from "./conditions.js";
import type { SteadyProblem } from "./problem.js";
import { objection } from "./screening.js";
import type { SteadyCandidate } from "./types.js";

export interface Optimum {
  readonly solution: Solution;
  readonly candidate: SteadyCandidate;
  /** The payoff per unit time, to be maximised. */
  readonly value: number;
}

export interface Optima {
  /** Highest `value` first. */
  readonly optima: Optimum[];
  /** Whether some sampled equilibrium pays more per unit time than `value`. */
  isBeaten(value: number, among: "all" | "stable"): boolean;
}

/** About how many runs of the active-set method one search takes. */
const RUNS = 500;
/** How many members of one continuum are examined for one that is stable. */
const FLAT_MEMBERS = 8;

/** Solves the conditions from every sampled equilibrium, under several guesses at which bounds bind. */
export function findOptima(problem: SteadyProblem, payoff: Payoff): Optima {
  const conditions = new Conditions(problem, payoff);
  const starts = problem.starts.filter(({ face }) => face.every((i) => problem.reachable.includes(i)));
  const choices = conditions.bounds.map((bounds): Rest[] => [
    "free",
    ...(["min", "max"] as const).filter((key) => Number.isFinite(bounds[key])),
  ]);
  const patterns = choices.reduce((count, options) => count * options.length, 1);
  const each = Math.min(patterns, Math.max(2, Math.floor(RUNS / starts.length)));
  const optima: Optimum[] = [];
  const flats: string[] = [];
  for (const [k, start] of starts.entries()) {
    for (const turn of indices(each)) {
      const pattern = each === patterns || turn === 0 ? turn : Math.floor(irregular(k * each + turn) * patterns);
      const solution = conditions.solve(start, nthPattern(choices, pattern), irregular(k + turn) < 0.5);
      if (!solution || !problem.admits(solution.point)) continue;
      if (optima.some((other) => coincide(other.solution.point, solution.point, conditions.costates))) continue;
      const kind = `${solution.face} ${solution.rests}`;
      if (solution.flat && flats.push(kind) && flats.filter((other) => other === kind).length > FLAT_MEMBERS) continue;
      const optimum = describe(conditions, solution);
      if (optimum && !optima.some((other) => shareContinuum(other, optimum, payoff))) optima.push(optimum);
    }
  }
  const isBeaten: Optima["isBeaten"] = (value, among) =>
    starts.some(({ point, exact }) => {
      const [sampled, size] = conditions.running(point);
      if (!(exact && sampled > value + 1e-9 * size && problem.admits(point) && conditions.isFeasible(point)))
        return false;
      return among === "all" || problem.describe(point).stable === true;
    });
  const rank = ({ candidate }: Optimum): number => Number(candidate.stable !== true);
  return { optima: optima.sort((a, b) => (isTie(a, b) ? rank(a) - rank(b) : b.value - a.value)), isBeaten };
}

function nthPattern(choices: readonly Rest[][], index: number): Rest[] {
  let rest = index;
  return choices.map((options) => {
    const choice = options[rest % options.length];
    rest = Math.floor(rest / options.length);
    return choice;
  });
}

function coincide(a: Float64Array, b: Float64Array, length: number): boolean {
  return indices(length).every((i) => Math.abs(a[i] - b[i]) <= 1e-7 * Math.abs(a[i]));
}

function shareContinuum(a: Optimum, b: Optimum, { discount }: Payoff): boolean {
  const alike = a.solution.face.join() === b.solution.face.join() && a.candidate.rejected === b.candidate.rejected;
  if (discount > 0 && a.solution.flat && b.solution.flat) return alike;
  return alike && (a.solution.flat || b.solution.flat) && isTie(a, b);
}

function isTie(a: Optimum, b: Optimum): boolean {
  return Math.abs(a.value - b.value) <= 1e-9 * Math.abs(a.value);
}

function describe(conditions: Conditions, solution: Solution): Optimum | undefined {
  const { problem, payoff } = conditions;
  const { point, rests } = solution;
  const [value] = conditions.running(point);
  // The conditions cover the states on the face. A control may have set an absent one moving.
  if (!Number.isFinite(value) || !problem.isAtRest(point)) return undefined;
  const held = problem.describe(point);
  const rejected = objection(conditions, solution, held.stable);
  const candidate: SteadyCandidate = {
    ...held,
    costates: named(
      problem.field.names,
      point.subarray(conditions.costates).map((x) => payoff.sign * x),
    ),
    running: payoff.sign * value + 0,
    atBound: Object.fromEntries(problem.free.flatMap((name, j) => (rests[j] === "free" ? [] : [[name, rests[j]]]))),
    ...(rejected && { rejected }),
  };
  return { solution, candidate, value };
}
