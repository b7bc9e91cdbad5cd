import type { BifurcationsResult } from "../analysis/bifurcations/types.js";
import type { EquilibriaResult } from "../analysis/equilibria/types.js";
import type { PersistenceResult } from "../analysis/persistence/types.js";
import type { SteadyStateResult } from "../analysis/steady-state/types.js";
import type { SolveResult } from "../control/types.js";
import type { Model } from "../model/types.js";
import { idleRun } from "../plot/baseline.js";
import * as plot from "../plot/index.js";
import type { SensitivityResult } from "../sensitivity/types.js";
import type { SimulateResult } from "../simulation/types.js";
import type { StrategiesResult } from "../strategies/types.js";
import type { SweepResult } from "../sweep/types.js";
import { overrides } from "./flags.js";

/** What a command computed. `flags` are its flags, as commander parsed them. */
export interface Drawing<Result> {
  readonly model: Model;
  readonly result: Result;
  readonly flags: Readonly<Record<string, unknown>>;
}

/** For each command that can write `-o FILE.svg`, the function that draws its result. Loaded only for that. */
export const PICTURES: Readonly<Record<string, (drawing: Drawing<never>) => string | Promise<string>>> = {
  simulate: ({ result }: Drawing<SimulateResult>) => plot.plotTrajectory(result),
  solve: ({ model, result, flags }: Drawing<SolveResult>) => {
    const baseline = idleRun(model, { set: overrides(flags) }, result);
    const show = ["states", "controls", "costates"];
    return plot.plotTrajectory(result, { show, baseline: baseline.status === "ok" ? baseline : undefined });
  },
  sweep: ({ result }: Drawing<SweepResult>) => (result.trajectories ? plot.plotFamily(result) : plot.plotSweep(result)),
  sensitivity: ({ result }: Drawing<SensitivityResult>) => plot.plotSensitivity(result),
  strategies: ({ result }: Drawing<StrategiesResult>) => plot.plotStrategies(result),
  equilibria: ({ model, result, flags }: Drawing<EquilibriaResult>) =>
    plot.plotPhase(model, { set: overrides(flags), equilibria: result.equilibria }),
  bifurcations: ({ result }: Drawing<BifurcationsResult>) => plot.plotBifurcations(result),
  persistence: ({ result }: Drawing<PersistenceResult>) => plot.plotPersistence(result),
  "steady-state": ({ model, result, flags }: Drawing<SteadyStateResult>) => {
    const found = result.status === "converged";
    return plot.plotPhase(model, {
      set: { ...overrides(flags), ...(found ? result.controls : {}) },
      title: found ? "With the controls held at their optimal steady values" : "No optimal steady state: controls idle",
    });
  },
};
