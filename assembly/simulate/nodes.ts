// A stretch of a run is sampled at the nine nodes of the Clenshaw-Curtis rule, which crowd towards its ends.

export const NODES = 9;

const FRACTIONS = memory.data<f64>([
  0, 0.03806023374435663, 0.14644660940672624, 0.30865828381745514, 0.5, 0.6913417161825449, 0.8535533905932737,
  0.9619397662556434, 1,
]);
const WEIGHTS = memory.data<f64>([
  0.007936507936507936, 0.07310932460800908, 0.13968253968253969, 0.18085892936024489, 0.19682539682539682,
  0.18085892936024489, 0.13968253968253969, 0.07310932460800908, 0.007936507936507936,
]);
/** The rule on every other node. */
const COARSE_WEIGHTS = memory.data<f64>([1.0 / 30, 0, 4.0 / 15, 0, 0.4, 0, 4.0 / 15, 0, 1.0 / 30]);

export function nodeTime(node: i32, from: f64, to: f64): f64 {
  return node === NODES - 1 ? to : from + load<f64>(FRACTIONS + (node << 3)) * (to - from);
}

export function weightOf(node: i32): f64 {
  return load<f64>(WEIGHTS + (node << 3));
}

export function coarseWeightOf(node: i32): f64 {
  return load<f64>(COARSE_WEIGHTS + (node << 3));
}
