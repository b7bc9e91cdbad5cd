import { pullBack } from "../../compile/derivatives.js";
import type { Node } from "../../compile/graph.js";
import { settableNames } from "../../compile/setup.js";
import type { Field } from "../field/field.js";
import { dot } from "../linear/vectors.js";
import { probesAt } from "./linearise.js";
import type { NextGeneration, Threshold } from "./next-generation.js";

/** Balances the error of a central difference against rounding, at about 1e-10. */
const STEP = 1e-5;
const DECIMALS = 8;
/** A rate below this share of its magnitude is zero. */
const AT_REST = 1e-14;

export interface Constant {
  readonly name: string;
  /** Its place among the overrides. */
  readonly slot: number;
  readonly value: number;
}

/** The parameters and controls of a configured field. */
export function constantsOf({ model, values }: Field): Constant[] {
  const slots = new Map(settableNames(model).map((name, slot) => [name, slot]));
  const numbers = [...values.parameters, ...values.controls.map(({ idle }) => idle)];
  return [...model.parameters, ...model.controls].map(({ name }, k) => ({
    name,
    slot: slots.get(name) as number,
    value: numbers[k],
  }));
}

/**
 * With its Perron vectors held, R0 is (left F right) / (left V right) up to second order, so no difference needs an
 * eigenvalue. The infection-free state moves with each constant, and so do the parameters that are defined from it.
 */
export function elasticities(
  method: NextGeneration,
  overrides: Float64Array,
  threshold: Threshold,
): Record<string, number> {
  const field = method.field.configure(overrides);
  const constants = constantsOf(field);
  if (threshold.R0 === 0) return Object.fromEntries(constants.map(({ name }) => [name, Number.NaN]));
  const quotient = prepareQuotient(method, threshold);
  const { laws, typical, values } = field;
  const isUnmoved = (): boolean => {
    const rates = field.rates(threshold.rest.point).slice();
    const flow = field.rates(typical);
    const holds = (law: Float64Array): boolean =>
      Math.abs(dot(law, flow)) <= AT_REST * dot(law.map(Math.abs), flow.subarray(field.size));
    return (
      values.initial.every(
        (x, i) => x === field.values.initial[i] && Math.abs(rates[i]) <= AT_REST * rates[field.size + i],
      ) && laws.every(holds)
    );
  };
  const R0At = (slot: number, value: number): number => {
    const changed = overrides.with(slot, value);
    field.adjust(changed);
    if (isUnmoved()) return quotient(threshold.rest.point);
    field.configure(changed);
    const rest = method.infectionFree.find(changed);
    return rest ? quotient(rest.point) : Number.NaN;
  };
  const elasticity = ({ slot, value }: Constant): number => {
    const [above, below] = [1 + STEP, 1 - STEP].map((factor) => R0At(slot, value * factor));
    return Number(((above - below) / (2 * STEP * threshold.R0)).toFixed(DECIMALS)) + 0;
  };
  return Object.fromEntries(constants.map((constant) => [constant.name, elasticity(constant)]));
}

function prepareQuotient({ field, infected }: NextGeneration, threshold: Threshold): (point: Float64Array) => number {
  const { R0, carriers, births, matrices } = threshold;
  const { graph, rates, variables } = field.graph;
  const { left, right } = matrices.perronVectors(R0);
  const inputs = variables.filter(({ source }) => carriers.includes(source));
  const along = (flows: readonly { state: number; node: Node }[]): Node => {
    const weights = flows.map(({ state }) => graph.constant(left[carriers.indexOf(state)] ?? 0));
    const slopes = pullBack(
      graph,
      flows.map(({ node }) => node),
      weights,
      inputs.map(({ node }) => node),
    );
    const parts = slopes.map((slope, k) => graph.mul(slope, graph.constant(right[carriers.indexOf(inputs[k].source)])));
    return parts.reduce((a, b) => graph.add(a, b));
  };
  const tape = field.graph.tape([along(births), along(carriers.map((state) => ({ state, node: rates[state] })))]);
  return (point) => {
    const [gain, net] = tape(probesAt(field, infected, point)[1]);
    return gain / (gain - net);
  };
}
