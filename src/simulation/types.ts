import type { Overrides } from "../model/types.js";
import type { GridOptions, Run, Schedule } from "../run/types.js";

export interface SimulateOptions<S extends string = string, P extends string = string, C extends string = string>
  extends GridOptions {
  readonly set?: Overrides<S | P | C>;
  readonly schedule?: Schedule<C>;
}

export interface SimulateResult<S extends string = string, C extends string = string> extends Run<S, C> {
  status: "ok" | "not-converged" | "diverged";
}
