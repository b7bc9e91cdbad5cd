import type { Overrides } from "../../model/types.js";

/** How the equations divide into new infections and everything else. */
export interface InfectionOptions {
  /** The states that carry the infection. Default: the model's `infected`. */
  readonly infected?: readonly string[];
  /** All the new infections, by the state that they enter. By default they are recognised in the equations. */
  readonly new?: Readonly<Record<string, string>>;
}

export interface ReproductionOptions<S extends string = string, P extends string = string, C extends string = string>
  extends InfectionOptions {
  readonly set?: Overrides<S | P | C>;
}

export interface ReproductionResult<S extends string = string> {
  /** `failed` if one of `conditions` does not hold. `R0` is then NaN, and `message` says why. */
  status: "ok" | "failed";
  message?: string;
  R0: number;
  infected: S[];
  /** The infection-free equilibrium. NaN if there is none. */
  state: Record<S, number>;
  /** The states that nothing but their initial values determines there. */
  fromInitial: S[];
  /** The terms that were taken as new infections, by the state that they enter. */
  newInfections: Partial<Record<S, string>>;
  /** What the method needs, in the order of checking, up to the first that fails. */
  conditions: { condition: string; holds: boolean }[];
  /** The relative change of R0 for a relative change of each parameter or held control. */
  elasticities: Record<string, number>;
  /** In the model language, if it is short. A state in it stands for its value in `state`. */
  formula?: string;
  formulaLatex?: string;
  /** True if the infection has an equilibrium although R0 is below 1; `null` if that could not be tried. */
  backward: boolean | null;
  /** With `backward`: the R0 below which that equilibrium is gone, as `parameter` falls to `value`. */
  eradication?: { parameter: string; value: number; R0: number };
  warnings: string[];
}
