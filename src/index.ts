export { bifurcations } from "./analysis/bifurcations/index.js";
export type {
  BifurcationPoint,
  BifurcationsOptions,
  BifurcationsResult,
} from "./analysis/bifurcations/types.js";
export { cycles } from "./analysis/cycles/index.js";
export type { Cycle, CyclesOptions, CyclesResult } from "./analysis/cycles/types.js";
export { equilibria } from "./analysis/equilibria/index.js";
export type { EquilibriaOptions, EquilibriaResult, Equilibrium } from "./analysis/equilibria/types.js";
export { persistence } from "./analysis/persistence/index.js";
export type { PersistenceOptions, PersistenceResult } from "./analysis/persistence/types.js";
export { reproduction } from "./analysis/reproduction/index.js";
export type { ReproductionOptions, ReproductionResult } from "./analysis/reproduction/types.js";
export { steadyState } from "./analysis/steady-state/index.js";
export type { SteadyStateOptions, SteadyStateResult } from "./analysis/steady-state/types.js";
export { type BackgroundOptions, inBackground } from "./background/background.js";
export { solve } from "./control/solve.js";
export type { SolveOptions, SolveResult } from "./control/types.js";
export { InputError, type Problem, SweepError } from "./errors.js";
export { fit } from "./fit/fit.js";
export type { FitOptions, FitResult } from "./fit/types.js";
export { defineModel } from "./input/define-model.js";
export { parseModel } from "./input/parse-model.js";
export type { Model } from "./model/types.js";
export { type BuiltInModel, models } from "./models/index.js";
export type { Schedule } from "./run/types.js";
export { sensitivity } from "./sensitivity/sensitivity.js";
export type { SensitivityOptions, SensitivityResult } from "./sensitivity/types.js";
export { simulate } from "./simulation/simulate.js";
export type { SimulateOptions, SimulateResult } from "./simulation/types.js";
export { strategies } from "./strategies/strategies.js";
export type { StrategiesOptions, StrategiesResult, Strategy } from "./strategies/types.js";
export { sweep, sweepChunks } from "./sweep/sweep.js";
export type { Progress, SweepChunk, SweepOptions, SweepResult, Variation } from "./sweep/types.js";
export { type DeriveOptions, type DeriveResult, derive } from "./symbolic/derive.js";
