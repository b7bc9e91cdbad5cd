import type { SearchOptions } from "../equilibria/types.js";

export interface SteadyStateOptions<S extends string = string, P extends string = string, C extends string = string>
  extends SearchOptions<S, P, C> {
  /** The controls to optimise; the others stay idle. Default: all that `set` does not hold. */
  readonly controls?: readonly C[];
  /** An expression such as `q*E*x`, whose largest value at equilibrium is the maximum sustainable yield. */
  readonly yield?: string;
  /** The expression that is zero at the bionomic equilibrium. Default: a maximised running objective that is zero without effort. */
  readonly profit?: string;
}

/** An equilibrium under constant controls. */
export interface HeldEquilibrium<S extends string = string, C extends string = string> {
  state: Record<S, number>;
  controls: Record<C, number>;
  /** With the controls held at these values. */
  stable: boolean | null;
  /** The value of the option `yield`, if it was given. */
  yield?: number;
}

/** A constant solution of Pontryagin's conditions. */
export interface SteadyCandidate<S extends string = string, C extends string = string> extends HeldEquilibrium<S, C> {
  /** At current value, in the model's own sense. */
  costates: Record<S, number>;
  /** The running objective per unit time. */
  running: number;
  /** The controls that rest on a bound. */
  atBound: Partial<Record<C, "min" | "max">>;
  /** Why an optimal path cannot end here, if it cannot. */
  rejected?: string;
}

/** The best candidate. Its numbers are NaN if none was found. */
export interface SteadyStateResult<S extends string = string, C extends string = string>
  extends Omit<SteadyCandidate<S, C>, "rejected"> {
  status: "converged" | "not-found";
  message?: string;
  discount: number;
  /** All that were found, best first. */
  candidates: SteadyCandidate<S, C>[];
  /** Present if `yield` was given; `null` if no maximum was found. */
  maximumSustainableYield?: HeldEquilibrium<S, C> | null;
  /** Present if there is a profit and one control; `null` if no effort within its bounds breaks even. */
  bionomicEquilibrium?: HeldEquilibrium<S, C> | null;
  warnings: string[];
}
