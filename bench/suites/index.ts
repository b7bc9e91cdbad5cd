import type { Suite } from "../harness/suite.js";
import { constrained, frontier, singular } from "./cold.js";
import { solve, starts } from "./control.js";
import { fit } from "./fit.js";
import { growth } from "./growth.js";
import { files, startUp, threads } from "./processes.js";
import { scriptSuites } from "./scripts.js";
import { fixedStep, simulate } from "./simulation.js";
import { solver } from "./solver.js";
import { stiff } from "./stiff.js";

export const SUITES: readonly Suite[] = [
  ...[simulate, stiff, fixedStep, solve, starts, constrained, singular, frontier, fit],
  ...[growth, files, threads, startUp, solver, ...scriptSuites()],
];
