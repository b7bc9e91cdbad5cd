import type { BifurcationsResult } from "../analysis/bifurcations/types.js";
import type { CyclesResult } from "../analysis/cycles/types.js";
import type { EquilibriaResult } from "../analysis/equilibria/types.js";
import type { PersistenceResult } from "../analysis/persistence/types.js";
import type { SteadyStateResult } from "../analysis/steady-state/types.js";
import type { SolveResult } from "../control/types.js";
import type { FitResult } from "../fit/types.js";
import { parseNumber } from "../input/number.js";
import type { Model } from "../model/types.js";
import { idleRun } from "../plot/baseline.js";
import * as plot from "../plot/index.js";
import { kindsOf } from "../plot/quantities.js";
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
  /** What every plot function is to be given. */
  readonly look: plot.PlotOptions & { readonly show?: readonly string[] };
}

/** For each command that can write a picture, the function that draws its result. Loaded only for that. */
export const PICTURES: Readonly<Record<string, (drawing: Drawing<never>) => string>> = {
  simulate: ({ result, look }: Drawing<SimulateResult>) => plot.plotTrajectory(result, look),
  solve: ({ model, result, flags, look }: Drawing<SolveResult>) => {
    const baseline = idleRun(model, { set: overrides(flags) }, result);
    const { show = kindsOf(result) } = look;
    return plot.plotTrajectory(result, { ...look, show, baseline: baseline.status === "ok" ? baseline : undefined });
  },
  fit: ({ result, look }: Drawing<FitResult>) => plot.plotFit(result, look),
  sweep: ({ result, flags, look }: Drawing<SweepResult>) => {
    const contours = (flags.contours as string[] | undefined)?.map((text) => parseNumber(text, "--contours"));
    return result.trajectories && !contours
      ? plot.plotFamily(result, look)
      : plot.plotSweep(result, { ...look, contours });
  },
  sensitivity: ({ result, look }: Drawing<SensitivityResult>) => plot.plotSensitivity(result, look),
  strategies: ({ result, look }: Drawing<StrategiesResult>) =>
    plot.plotStrategies(result, { ...look, show: look.show?.join() as plot.StrategiesPlotOptions["show"] }),
  equilibria: ({ model, result, flags, look }: Drawing<EquilibriaResult>) =>
    plot.plotPhase(model, { ...look, set: overrides(flags), equilibria: result.equilibria }),
  bifurcations: ({ result, look }: Drawing<BifurcationsResult>) => plot.plotBifurcations(result, look),
  cycles: ({ result, look }: Drawing<CyclesResult>) => plot.plotCycles(result, look),
  persistence: ({ result, look }: Drawing<PersistenceResult>) => plot.plotPersistence(result, look),
  "steady-state": ({ model, result, flags, look }: Drawing<SteadyStateResult>) => {
    const found = result.status === "converged";
    return plot.plotPhase(model, {
      ...look,
      set: { ...overrides(flags), ...(found ? result.controls : {}) },
      title: found
        ? (look.title ?? "With the controls held at their optimal steady values")
        : "No optimal steady state: controls idle",
    });
  },
};
