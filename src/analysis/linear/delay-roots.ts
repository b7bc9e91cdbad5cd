// The rightmost roots of a linear delay equation: Chebyshev collocation of its generator (Breda, Maset and Vermiglio
// 2005) on a grid fine enough for every root in question (after Wu and Michiels 2012), then Newton's method on each.

import type { Complex } from "../equilibria/types.js";
import { accumulate, distance, modulus, realForm, rightmostFirst, zeros } from "./complex.js";
import { eigenvalues } from "./eigenvalues.js";
import { type Linearisation, polishRoot, sizeOf } from "./linearisation.js";
import { indices, irregular } from "./vectors.js";

const LARGEST_MATRIX = 400;
const FEWEST_NODES = 12;

export interface DelayRoots {
  /** Rightmost first. Of a conjugate pair only the upper root is listed. */
  readonly roots: Complex[];
  /** False if the grid could not be made fine enough to rule out further roots in the right half-plane. */
  readonly resolved: boolean;
}

/** Finds every root with a positive real part, and `extra` more. `terms` should be balanced. */
export function delayRoots(terms: Linearisation, extra: number): DelayRoots {
  const size = sizeOf(terms);
  const remembered = indices(size).filter((j) =>
    terms.slice(1).some(({ matrix }) => indices(size).some((i) => matrix[i * size + j] !== 0)),
  );
  const span = Math.max(...terms.map(({ lag }) => lag));
  const most = Math.max(FEWEST_NODES, Math.floor((LARGEST_MATRIX - size) / remembered.length));
  const nodesFor = (edge: number): number => Math.ceil(0.6 * span * reach(terms, edge, span)) + FEWEST_NODES;
  const needed = nodesFor(0);
  const find = (nodes: number): Complex[] =>
    confirmed(terms, eigenvalues(collocation(terms, remembered, span, nodes)), extra, 1 / span);

  const nodes = Math.min(most, Math.max(needed, FEWEST_NODES + 3 * extra));
  const roots = find(nodes);
  const finer = Math.min(most, 4 * nodes, nodesFor(Math.min(0, roots.at(-1)?.re ?? 0)));
  return { roots: finer > nodes + FEWEST_NODES / 2 ? find(finer) : roots, resolved: needed <= most };
}

function rowNorm(matrix: Float64Array): number {
  const size = Math.sqrt(matrix.length);
  const sums = indices(size).map((i) => matrix.subarray(i * size, (i + 1) * size).reduce((a, b) => a + Math.abs(b), 0));
  return Math.max(...sums);
}

/** How far from the origin a root can lie whose real part is `edge` or more. */
function reach(terms: Linearisation, edge: number, span: number): number {
  const gain = terms.slice(1).reduce((sum, { lag, matrix }) => sum + rowNorm(matrix) * Math.exp(-edge * lag), 0);
  const bound = rowNorm(terms[0].matrix) + gain;
  if (bound * span < 20) return bound;
  // Fast decay inflates that bound. A root is an eigenvalue of the matrix sum at some phases of the delayed terms.
  const phases = terms.length === 2 ? 9 : 32;
  let farthest = 0;
  for (let sample = 0; sample < phases; sample++) {
    const sum = zeros(terms[0].matrix.length);
    for (const [k, { lag, matrix }] of terms.entries()) {
      const turn = k < 2 ? (k * sample) / (2 * phases - 2) : irregular(sample * terms.length + k);
      const [weight, angle] = [Math.exp(-edge * lag), 2 * Math.PI * turn];
      accumulate(sum, { re: weight * Math.cos(angle), im: weight * Math.sin(angle) }, matrix);
    }
    const margin = gain * (terms.length === 2 ? 0.03 : 0.1);
    for (const value of eigenvalues(realForm(sum))) {
      // Fast growth needs no fine grid, since the past counts for nothing beside it.
      if (value.re >= edge - margin) farthest = Math.max(farthest, Math.hypot(Math.min(0, value.re), value.im));
    }
  }
  return Math.min(bound, 1.25 * farthest);
}

/** The unknowns are the present states, then the past of each `remembered` state at the nodes. */
function collocation(terms: Linearisation, remembered: readonly number[], span: number, nodes: number): Float64Array {
  const size = sizeOf(terms);
  const order = size + remembered.length * nodes;
  const result = new Float64Array(order * order);
  const times = indices(nodes + 1).map((k) => (span / 2) * (Math.cos((Math.PI * k) / nodes) - 1));
  const weights = times.map((_, k) => (k % 2 ? -1 : 1) * (k === 0 || k === nodes ? 0.5 : 1));
  for (let i = 0; i < size; i++) result.set(terms[0].matrix.subarray(i * size, (i + 1) * size), i * order);

  for (const [slot, state] of remembered.entries()) {
    const place = (k: number): number => (k === 0 ? state : size + slot * nodes + k - 1);
    for (const { lag, matrix } of terms.slice(1)) {
      for (const [k, share] of interpolation(times, weights, -lag).entries()) {
        for (let i = 0; i < size; i++) result[i * order + place(k)] += share * matrix[i * size + state];
      }
    }
    for (let k = 1; k <= nodes; k++) {
      for (let l = 0; l <= nodes; l++) {
        if (l === k) continue;
        const slope = weights[l] / weights[k] / (times[k] - times[l]);
        result[place(k) * order + place(l)] += slope;
        result[place(k) * order + place(k)] -= slope;
      }
    }
  }
  return result;
}

/** The barycentric formula: each node's share in the value at `time`. */
function interpolation(times: readonly number[], weights: readonly number[], time: number): number[] {
  if (times.includes(time)) return times.map((node) => Number(node === time));
  const shares = times.map((node, k) => weights[k] / (time - node));
  const total = shares.reduce((a, b) => a + b);
  return shares.map((share) => share / total);
}

/** Keeps the candidates that Newton's method confirms. The grid's own modes wander off or repeat a true root. */
function confirmed(terms: Linearisation, candidates: readonly Complex[], extra: number, unit: number): Complex[] {
  const sharp: Complex[] = [];
  const blurred: Complex[] = [];
  const near = (a: Complex, b: Complex, tolerance: number): boolean =>
    distance(a, b) <= tolerance * (modulus(a) + unit);
  let decaying = 0;
  for (const candidate of candidates) {
    if (candidate.im < 0) continue;
    const root = polishRoot(terms, candidate, unit);
    if (!root) continue;
    const upper = { re: root.re, im: Math.abs(root.im) };
    if (!near(root, candidate, 1e-4)) blurred.push(upper);
    else if (sharp.push(upper) && root.re < -1e-9 * unit && ++decaying >= extra) break;
  }
  for (const root of blurred) {
    if (!sharp.some((other) => near(root, other, 1e-6))) sharp.push(root.im < 1e-9 * unit ? { ...root, im: 0 } : root);
  }
  sharp.sort(rightmostFirst);
  return sharp.slice(0, sharp.filter(({ re }) => re >= -1e-9 * unit).length + extra);
}
