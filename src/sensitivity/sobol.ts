import type { SobolIndex } from "./types.js";

const NORMAL_95 = 1.959963984540054;

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The ratio of two means, with its 95% interval by the delta method. */
function ratioOfMeans(above: Float64Array, below: Float64Array): [number, [number, number]] {
  const scale = mean(below);
  const ratio = mean(above) / scale;
  const variance = mean(above.map((value, j) => ((value - ratio * below[j]) / scale) ** 2));
  const margin = NORMAL_95 * Math.sqrt(variance / (above.length - 1));
  return [ratio, [ratio - margin, ratio + margin]];
}

/**
 * First-order indices by Saltelli's estimator and total ones by Jansen's (Saltelli et al., Comput. Phys. Commun. 181,
 * 2010, table 2), from the outputs at A, at B, and at A with each input in turn taken from B.
 * The intervals treat the samples as independent, which overstates the error of a low-discrepancy sequence.
 */
export function sobolIndices([a, b, ...mixed]: readonly Float64Array[]): SobolIndex[] {
  // Without centring, an output far from zero would swamp the first-order estimator with noise.
  const centre = (mean(a) + mean(b)) / 2;
  const spread = a.map((value, j) => ((value - centre) ** 2 + (b[j] - centre) ** 2) / 2);
  return mixed.map((outputs) => {
    const changes = outputs.map((value, j) => value - a[j]);
    const alone = changes.map((change, j) => (b[j] - centre) * change);
    const overall = changes.map((change) => change ** 2 / 2);
    const [first, firstInterval] = ratioOfMeans(alone, spread);
    const [total, totalInterval] = ratioOfMeans(overall, spread);
    return { first, total, firstInterval, totalInterval };
  });
}
