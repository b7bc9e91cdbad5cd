import { bifurcations } from "../analysis/bifurcations/index.js";
import { cycles } from "../analysis/cycles/index.js";
import { equilibria } from "../analysis/equilibria/index.js";
import { persistence } from "../analysis/persistence/index.js";
import { reproduction } from "../analysis/reproduction/index.js";
import { steadyState } from "../analysis/steady-state/index.js";
import { solve } from "../control/solve.js";
import { fit } from "../fit/fit.js";
import { simulate } from "../simulation/simulate.js";
import { strategies } from "../strategies/strategies.js";
import { derive } from "../symbolic/derive.js";

/** The computations that block the thread that calls them. Each takes a model and options, and returns plain data. */
export const FUNCTIONS = {
  simulate,
  solve,
  fit,
  strategies,
  equilibria,
  bifurcations,
  cycles,
  persistence,
  reproduction,
  steadyState,
  derive,
};

export type BackgroundName = keyof typeof FUNCTIONS;
