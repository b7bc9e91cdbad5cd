import type { Node } from "../../compile/graph.js";
import { magnitudes } from "./magnitude.js";
import type { ModelGraph, Tape } from "./model-graph.js";

/** As many equations as unknowns. */
export interface System {
  readonly size: number;
  /** The values, then their magnitudes, then the Jacobian by rows, in a buffer that the next call overwrites. */
  evaluate(point: Float64Array): Float64Array;
}

/** Stands for zero where a formula such as x*log(x) has only a limit there. */
const ALMOST_ZERO = 1e-300;

/** `jacobian` defaults to the derivatives of `equations` by the entries of a point. */
export function compileSystem(
  model: ModelGraph,
  equations: readonly Node[],
  jacobian = equations.map((equation) => model.restingGradient(equation)),
): System {
  return { size: equations.length, evaluate: tapeWithLimits(model, equations, jacobian.flat()) };
}

/** A tape of `equations`, their magnitudes and `others`. An equation that is NaN at a zero state takes its limit. */
export function tapeWithLimits(model: ModelGraph, equations: readonly Node[], others: readonly Node[] = []): Tape {
  const size = equations.length;
  const tape = model.tape([...equations, ...magnitudes(model.graph, equations), ...others]);
  const nudged = (values: ArrayLike<number>): Float64Array => Float64Array.from(values, (x) => x || ALMOST_ZERO);
  return (point, past) => {
    const values = tape(point, past);
    let sum = 0;
    for (let i = 0; i < size; i++) sum += values[i];
    if (!Number.isNaN(sum) || !Array.prototype.includes.call(point, 0)) return values;
    tape(nudged(point), past && nudged(past));
    for (let i = 0; i < size; i++) if (values[size + i] < 1e-100) values[i] = values[size + i] = 0;
    return values;
  };
}
