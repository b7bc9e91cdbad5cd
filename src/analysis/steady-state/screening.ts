// Pontryagin's conditions also hold at minima, and at steady states that no path can settle on.

import { linearise } from "../field/linearise.js";
import { modulus, reciprocal } from "../linear/complex.js";
import { eigenvalues, irreducibleBlocks, submatrix } from "../linear/eigenvalues.js";
import { Elimination } from "../linear/elimination.js";
import { coupling } from "../linear/linearisation.js";
import { blockSpectrum } from "../linear/spectrum.js";
import { indices } from "../linear/vectors.js";
import type { Conditions, Solution } from "./conditions.js";

const NOT_BEST = "a small change of the controls does better";

/** Why an optimal path cannot end at `solution`, if it cannot. `stable` is its stability with the controls held. */
export function objection(conditions: Conditions, solution: Solution, stable: boolean | null): string | undefined {
  const { problem } = conditions;
  const { field } = problem;
  const { point, face, rests } = solution;
  problem.hold(problem.controlsOf(point));
  const linear = linearise(field, point.subarray(0, field.size));
  const absent = problem.reachable.filter((i) => !face.includes(i));
  const controlled = rests.slice(0, problem.free.length).includes("free");
  if (!linear) return absent.length > 0 ? "the equations are not differentiable there" : undefined;
  const invaders = irreducibleBlocks(
    coupling(linear.terms),
    absent.filter((i) => !field.signed[i]),
  ).find((block) => blockSpectrum(linear, block, "growth").roots[0]?.re > 0);
  if (invaders) return `${invaders.map((i) => field.names[i]).join(", ")} would grow back`;
  if (!controlled) return stable === false ? "it is unstable, and every control is on a bound" : undefined;
  return field.delayed && conditions.payoff.discount > 0 ? undefined : secondOrderObjection(conditions, solution);
}

/**
 * The linearised conditions have their roots in pairs about half the discount rate. Their inverse there gives both the
 * curvature of the payoff in the controls and those roots, of which one in each pair must decay.
 */
function secondOrderObjection(conditions: Conditions, { point, face, rests }: Solution): string | undefined {
  const { system, problem, costates, payoff } = conditions;
  const { size } = problem.field;
  const free = indices(rests.length).flatMap((j) => (rests[j] === "free" ? [size + j] : []));
  const controls = free.filter((i) => i < size + problem.free.length);
  const moving = [...face, ...face.map((i) => costates + i)];
  const members = [...moving, ...free];
  const worth = conditions.running(point)[1];
  const values = system.evaluate(point);
  const jacobian = values.subarray(2 * system.size);
  const convex = (i: number): boolean =>
    jacobian[i * (system.size + 1)] * Math.abs(point[i]) > 1e-9 * values[system.size + i];
  if (free.length === controls.length && controls.some(convex)) return NOT_BEST;

  const half = payoff.discount / 2;
  const sign = (k: number): number => (k < face.length ? 1 : -1);
  const matrix = submatrix(jacobian, members);
  for (const k of indices(moving.length)) matrix[k * (members.length + 1)] -= sign(k) * half;
  const inverse = invert(
    matrix,
    members.map((i) => values[system.size + i] || 1),
  );
  if (!inverse) return undefined;

  const curvature = submatrix(
    inverse,
    controls.map((i) => members.indexOf(i)),
  ).map((value, k) => {
    const [a, b] = [k % controls.length, Math.floor(k / controls.length)].map((j) => Math.abs(point[controls[j]]) || 1);
    return (value * worth) / a / b;
  });
  if (eigenvalues(curvature)[0]?.re > 1e-9) return NOT_BEST;

  // A control that enters linearly brings roots at infinity, which rounding leaves merely large.
  const fastest = 1e4 * Math.max(half, ...eigenvalues(submatrix(jacobian, face)).map(modulus));
  const shifted = eigenvalues(
    submatrix(inverse, indices(moving.length)).map((value, k) => value * sign(k % moving.length)),
  );
  const repels = shifted
    .map(reciprocal)
    .some((root) => modulus(root) < fastest && Math.abs(root.re) < half * (1 - 1e-6));
  return repels ? "optimal paths lead away from it" : undefined;
}

function invert(matrix: Float64Array, rowScales: readonly number[]): Float64Array | undefined {
  const size = rowScales.length;
  const elimination = new Elimination(size);
  elimination.matrix.set(matrix.map((value, k) => value / rowScales[Math.floor(k / size)]));
  elimination.factor(1e-12);
  if (elimination.rank < size) return undefined;
  const columns = rowScales.map((scale, j) => elimination.solve(rowScales.map((_, i) => (i === j ? 1 / scale : 0))));
  return matrix.map((_, k) => columns[k % size][Math.floor(k / size)]);
}
