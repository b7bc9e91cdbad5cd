import type { Command } from "commander";

export interface CommandModule {
  /** Adds the command's arguments, flags and action. */
  define(command: Command): void;
}

/** Name, summary and code of each command, in the order of the help. Only the one asked for is loaded. */
export const COMMANDS: readonly (readonly [string, string, () => Promise<CommandModule>])[] = [
  ["simulate", "run a model with its controls idle, held or scheduled", () => import("./commands/simulate.js")],
  ["solve", "find the optimal control", () => import("./commands/solve.js")],
  ["fit", "estimate parameters and initial values from data", () => import("./commands/fit.js")],
  ["sweep", "run a model over a grid, a sample or a table of parameters", () => import("./commands/sweep.js")],
  ["merge", "join the shards of a sweep", () => import("./commands/merge.js")],
  ["worker", "compute the sweeps on a Redis server", () => import("./commands/worker.js")],
  ["sensitivity", "rank parameters by their effect on an output", () => import("./commands/sensitivity.js")],
  ["strategies", "optimise every subset of the controls, and rank them", () => import("./commands/strategies.js")],
  ["equilibria", "find the equilibria and their stability", () => import("./commands/equilibria.js")],
  ["bifurcations", "follow the equilibria as a parameter or lag varies", () => import("./commands/bifurcations.js")],
  ["cycles", "find the periodic orbits and their stability", () => import("./commands/cycles.js")],
  ["persistence", "test whether the populations survive, from many starts", () => import("./commands/persistence.js")],
  ["reproduction", "compute R0, its formula and its elasticities", () => import("./commands/reproduction.js")],
  ["steady-state", "find the optimal steady state and the maximum yield", () => import("./commands/steady-state.js")],
  ["derive", "print the Jacobian and the optimality system, as text or LaTeX", () => import("./commands/derive.js")],
  ["report", "write the whole study of a model as one HTML file", () => import("./commands/report.js")],
  ["bench", "time a model on this machine", () => import("./commands/bench.js")],
  ["playground", "explore models with sliders, in a browser", () => import("./commands/playground.js")],
  ["models", "list the built-in models, or print one to edit", () => import("./commands/models.js")],
];
