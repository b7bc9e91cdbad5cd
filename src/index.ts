export { equilibria } from "./analysis/equilibria/index.js";
export type { EquilibriaOptions, EquilibriaResult, Equilibrium } from "./analysis/equilibria/types.js";
export { InputError, type Problem } from "./errors.js";
export { defineModel } from "./input/define-model.js";
export { parseModel } from "./input/parse-model.js";
export type { Model } from "./model/types.js";
export { type BuiltInModel, models } from "./models/index.js";
export { type DerivedControl, type DeriveOptions, type DeriveResult, derive } from "./symbolic/derive.js";
