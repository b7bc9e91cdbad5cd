// What a fit tells the user in words: why it failed, or why its numbers need care.
import { dot, norm } from "../analysis/linear/vectors.js";
import { rounded } from "../run/outcome.js";
import type { Descent } from "./descend.js";
import type { LeastSquares, Point } from "./linearise.js";
import type { Observations } from "./observations.js";
import type { End } from "./profile.js";
import { LEAST_SPREAD, type Uncertainty } from "./uncertainty.js";
import { type Unknown, valuesAt } from "./unknowns.js";

interface Context {
  readonly problem: LeastSquares;
  readonly observations: Observations;
}

/** Beyond this ratio between the spreads of two columns, pooling them wastes most of the quieter one. */
const UNEQUAL_SPREADS = 5;
/** A column's spread means little with fewer residuals than this. */
const FEWEST_FOR_SPREAD = 5;
/** Counts whose variance is this many times their mean make Poisson intervals too narrow by a fifth. */
const OVERDISPERSED = 1.5;
/** Residuals that follow each other this closely hold about half the information of independent ones. */
const SERIAL_CORRELATION = 0.35;
/** Where a correlation is this strong, knowing one value would shrink the other's standard error sevenfold. */
const STRONG_CORRELATION = 0.99;

const AT_EDGE =
  "The best fit lies at an edge: just beyond it the predictions jump, as when an event passes an observation, or the model fails. Trust the intervals rather than the standard errors.";

export function listValues(unknowns: readonly Unknown[], values: readonly number[]): string {
  return unknowns.map(({ name }, j) => `${name} = ${rounded(values[j])}`).join(", ");
}

/** `explain` says why the model cannot be run at some values, if it cannot. */
export function failureOf(
  { problem, observations }: Context,
  { point, outcome }: Descent,
  explain: (values: readonly number[]) => string | undefined,
): string {
  const values = valuesAt(problem.unknowns, point.place);
  const place = listValues(problem.unknowns, values);
  if (outcome === "stalled") {
    return `The search stalled at ${place}, which is no optimum. The predictions may jump there, as when an event moves past an observation, or the model may fail just beyond. Try bounds, or other first guesses.`;
  }
  if (outcome === "out-of-iterations") {
    return `The search was still improving at ${place}. The data may not determine so many values: vary fewer, give bounds, or start from here.`;
  }
  const i = point.residuals.findIndex((residual) => !Number.isFinite(residual * residual));
  const { name } = observations.columns[observations.column[Math.max(i, 0)]];
  const reason =
    explain(values) ??
    `It predicts ${rounded(point.predicted[i])} for ${name} at time ${rounded(observations.time[i])}, from which this noise cannot give the observed ${observations.value[i]}.`;
  return `No first guess gave a fit to start from. One was ${place}. ${reason}`;
}

export function warningsOf(
  context: Context,
  { point: optimum, isAtEdge }: Descent,
  uncertainty: Uncertainty,
  others: readonly Descent[],
): string[] {
  const { unknowns } = context.problem;
  const values = valuesAt(unknowns, optimum.place);
  const confounded = uncertainty.confounded.flat();
  return [
    ...(isAtEdge ? [AT_EDGE] : []),
    ...uncertainty.confounded.map((group) => confounding(group.map((j) => unknowns[j].name))),
    ...unknowns.flatMap((unknown, j) =>
      confounded.includes(j) ? [] : limitsOf(unknown, values[j], uncertainty.ends[j]),
    ),
    ...runsOfResiduals(context, optimum),
    ...correlated(unknowns, uncertainty),
    ...rivals(unknowns, optimum, uncertainty, others),
    ...(context.problem.noise.hasFreeSpread
      ? unequalSpreads(context, optimum)
      : overdispersion(context, optimum, uncertainty)),
  ];
}

function confounding(names: readonly string[]): string {
  if (names.length === 1) {
    return `The data cannot determine ${names[0]}: near this fit it changes no prediction, so its value is arbitrary.`;
  }
  const list = `${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;
  return `The data cannot determine ${list} separately: they can change together and give the same predictions, so their values are arbitrary within their intervals. Fix one of them, or observe another quantity.`;
}

function limitsOf({ name, guess, from, to }: Unknown, value: number, ends: readonly [End, End]): string[] {
  const remarks = ends.flatMap(({ kind, value: limit }, i) => {
    const [side, bound] = i === 0 ? ["lower", from] : ["upper", to];
    if (value === bound) {
      return `The estimate of ${name} sits on its ${side} bound, ${rounded(bound)}. The best fit may lie beyond it, and the standard errors do not allow for it.`;
    }
    if (kind === "open") {
      const far = Number.isFinite(limit)
        ? `values near ${rounded(limit)}`
        : `far ${i === 0 ? "lower" : "higher"} values`;
      const reach = limit === bound && Number.isFinite(bound) ? `its bound, ${rounded(bound)}, fits` : `${far} fit`;
      return `The data cannot determine ${name}: they set no ${side} limit, since ${reach} about as well.`;
    }
    if (kind === "unrunnable")
      return `The interval of ${name} ends at ${rounded(limit)} only because the model fails beyond it.`;
    return kind === "unsure"
      ? `The search for the ${side} limit of ${name} did not settle, so its interval may be too narrow.`
      : [];
  });
  if (value * guess < 0 && from === -Infinity && to === Infinity) {
    remarks.push(
      `The estimate of ${name} has the opposite sign to its first guess. If it cannot, give it a bound of 0.`,
    );
  }
  return remarks;
}

function correlated(unknowns: readonly Unknown[], { correlations }: Uncertainty): string[] {
  const pairs = correlations.flatMap((row, i) =>
    row.flatMap((value, j) =>
      j > i && Math.abs(value) > STRONG_CORRELATION ? `${unknowns[i].name} and ${unknowns[j].name}` : [],
    ),
  );
  const list = pairs.join("; ");
  return pairs.length > 0
    ? [`Strongly correlated: ${list}. The data fix a combination of each pair far better than either.`]
    : [];
}

/** Another start's optimum that lies under the intervals' ceiling, yet outside them. */
function rivals(
  unknowns: readonly Unknown[],
  optimum: Point,
  { ends, rise }: Uncertainty,
  others: readonly Descent[],
): string[] {
  const isOutside = (value: number, j: number): boolean => {
    const [low, high] = ends[j].map((end) => end.value);
    // The margin covers the rougher search that found it.
    const margin = Math.min(high - low, Math.abs(value)) / 100 + Math.abs(value) * 1e-4;
    return value < low - margin || value > high + margin;
  };
  const rival = others
    .filter(({ point }) => point.deviance < optimum.deviance + rise)
    .map(({ point }) => valuesAt(unknowns, point.place))
    .find((values) => values.some(isOutside));
  if (!rival) return [];
  return [
    `Quite different values fit about as well: ${listValues(unknowns, rival)}. The data cannot determine which are right, and the intervals do not cover both.`,
  ];
}

/** By the correlation of each residual with the next, and only where that is three standard deviations above zero. */
function runsOfResiduals({ observations: { columns, column } }: Context, { residuals, error }: Point): string[] {
  const streaky = columns.filter((_, index) => {
    const own = residuals.filter((_, i) => column[i] === index);
    const correlation = dot(own.slice(1), own) / dot(own, own);
    return norm(own) > LEAST_SPREAD * error && correlation > Math.max(SERIAL_CORRELATION, 3 / Math.sqrt(own.length));
  });
  if (streaky.length === 0) return [];
  return [
    `The residuals of ${streaky.map(({ name }) => name).join(", ")} come in runs above and below the curve, so the intervals are too narrow. The model may miss something, or this may be a poor local optimum: look at the picture.`,
  ];
}

function unequalSpreads({ observations: { columns, column } }: Context, { residuals, error }: Point): string[] {
  const spreads = columns
    .map(({ name }, index) => ({ name, own: residuals.filter((_, i) => column[i] === index) }))
    .filter(({ own }) => own.length >= FEWEST_FOR_SPREAD)
    .map(({ name, own }) => ({ name, spread: norm(own) / Math.sqrt(own.length) }))
    .sort((a, b) => a.spread - b.spread);
  const [least, most] = [spreads[0], spreads.at(-1)];
  if (!most || !(most.spread > UNEQUAL_SPREADS * least.spread && least.spread > LEAST_SPREAD * error)) return [];
  const ratio = (most.spread / least.spread).toPrecision(2);
  return [
    `The residuals of ${most.name} are ${Number(ratio)} times as large as those of ${least.name}, but the intervals assume one spread for all. If the columns differ in scale, use lognormal noise.`,
  ];
}

/** By Pearson's statistic, and only where it is also three standard deviations above its mean. */
function overdispersion({ problem }: Context, { predicted }: Point, { degrees }: Uncertainty): string[] {
  const dispersion =
    problem.observed.reduce((sum, count, i) => sum + ((count - predicted[i]) ** 2 / predicted[i] || 0), 0) / degrees;
  if (dispersion < Math.max(OVERDISPERSED, 1 + 3 * Math.sqrt(2 / degrees))) return [];
  return [
    `The counts scatter ${Number(Math.sqrt(dispersion).toPrecision(2))} times as widely as Poisson noise would, so the intervals are too narrow by about that factor.`,
  ];
}
