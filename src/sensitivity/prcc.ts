import { Cholesky } from "../analysis/linear/cholesky.js";
import { dot } from "../analysis/linear/vectors.js";
import type { PrccIndex } from "./types.js";

/** Shares of variance below this are rounding error. */
const NEGLIGIBLE = 1e-12;

/** Ranks, with ties sharing their mean, shifted and scaled to mean 0 and length 1. */
function standardRanks(values: Float64Array): Float64Array {
  const n = values.length;
  const order = Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  const ranks = new Float64Array(n);
  for (let first = 0, end = 1; first < n; first = end++) {
    while (end < n && values[order[end]] === values[order[first]]) end++;
    for (let i = first; i < end; i++) ranks[order[i]] = (first + end - n) / 2;
  }
  const length = Math.sqrt(dot(ranks, ranks));
  return ranks.map((rank) => rank / length);
}

/** The regularised incomplete beta function by its hypergeometric series, given the complete one. */
function incompleteBeta(x: number, a: number, b: number, beta: number): number {
  let sum = 0;
  for (let n = 0, term = 1; term > sum * 1e-17; n++) {
    sum += term;
    term *= ((a + b + n) / (a + 1 + n)) * x;
  }
  return (x ** a * (1 - x) ** b * sum) / (a * beta);
}

/** Student's two-sided test of a correlation whose square is `share`. */
function pValue(share: number, freedom: number): number {
  const a = freedom / 2;
  let beta = freedom % 2 === 0 ? 2 : Math.PI;
  for (let k = freedom % 2 === 0 ? 1 : 0.5; k < a; k++) beta *= k / (k + 0.5);
  // Each series converges quickly on its own side of the mean, and the first keeps tiny p-values accurate.
  if (share > 1.5 / (a + 2.5)) return incompleteBeta(1 - share, a, 0.5, beta);
  return 1 - incompleteBeta(share, 0.5, a, beta);
}

/**
 * Partial rank correlations of `output` with each input (Marino et al., J. Theor. Biol. 254, 2008).
 * They come from one regression on the inputs' ranks. The usual shortcut, inverting the correlations of inputs and
 * output together, breaks down when the output is monotonic in a single input. NaN if the inputs' ranks are collinear.
 */
export function partialRankCorrelations(inputs: readonly Float64Array[], output: Float64Array): PrccIndex[] {
  const ranks = inputs.map(standardRanks);
  const outputRanks = standardRanks(output);
  const gram = Float64Array.from(ranks.flatMap((a) => ranks.map((b) => dot(a, b))));
  const inverse = Cholesky.of(gram, NEGLIGIBLE)?.inverse();
  if (!inverse) return inputs.map(() => ({ prcc: Number.NaN, pValue: Number.NaN }));
  const correlations = ranks.map((input) => dot(input, outputRanks));
  const slopes = inverse.map((row) => dot(row, correlations));
  const unexplained = Math.max(0, 1 - dot(slopes, correlations));
  return slopes.map((slope, i) => {
    const explained = slope ** 2 / inverse[i][i];
    const share = explained + unexplained > NEGLIGIBLE ? explained / (explained + unexplained) : 0;
    const prcc = share === 0 ? 0 : Math.sign(slope) * Math.sqrt(share);
    return { prcc, pValue: pValue(share, output.length - inputs.length - 1) };
  });
}
