import { createRequire } from "node:module";
import { dirname, sep } from "node:path";
import { toleranceLadders } from "../harness/ladders.js";
import type { Entrant } from "../harness/race.js";
import type { Workload } from "../harness/workloads.js";
import type { SimulationCode } from "./code.js";
import { loadCode, rowByRow } from "./javascript.js";
import { simulationSystem } from "./system.js";

/** The part of odex that is used; it ships no declarations. */
interface Odex {
  Solver: new (
    size: number,
  ) => {
    absoluteTolerance: number;
    relativeTolerance: number;
    initialStepSize: number;
    solve(rates: (t: number, y: number[]) => number[], from: number, y: number[], to: number): { y: number[] };
  };
}

/** Makes an integrator, to be used for many rows, that returns the final state. */
type Method = (code: SimulationCode, c: Float64Array, rtol: number, atol: number) => () => number[];

const require = createRequire(import.meta.url);

/** A copy of its own for each model, as in javascript.ts. */
function requireCopy<Module>(name: string): Module {
  const folder = dirname(require.resolve(name)) + sep;
  for (const path of Object.keys(require.cache)) if (path.startsWith(folder)) delete require.cache[path];
  return require(name);
}

function dopri(): Method {
  const { Dopri, DDE } = requireCopy<typeof import("dopri")>("dopri");
  return ({ shape, rates }, c, rtol, atol) => {
    const { span, lag, lagged } = shape;
    const initial = [...shape.initial];
    const z = new Float64Array(lagged.length);
    const delayed: import("dopri").RhsFnDelayed = (t, y, dy, solution) => {
      // The package's own lookup gives the initial state until it has stored a step, which is the history here.
      const earlier = t > lag ? solution(t - lag) : initial;
      for (let j = 0; j < z.length; j++) z[j] = earlier[lagged[j]];
      rates(y, z, c, dy);
    };
    const solver =
      lagged.length > 0
        ? new DDE(delayed, initial.length, { rtol, atol, stepSizeMax: lag })
        : new Dopri((_, y, dy) => rates(y, z, c, dy), initial.length, { rtol, atol });
    return () => solver.initialise(0, initial).run(span)([span])[0];
  };
}

function odex(): Method {
  const { Solver } = requireCopy<Odex>("odex");
  return ({ shape, rates }, c, rtol, atol) => {
    const initial = [...shape.initial];
    const [z, dy] = [new Float64Array(0), initial.map(() => 0.5)];
    const solver = new Solver(initial.length);
    solver.relativeTolerance = rtol;
    solver.absoluteTolerance = atol;
    // The default of 1e-4 spends several steps on growing.
    solver.initialStepSize = shape.span / 100;
    const derivative = (_: number, y: number[]): number[] => {
      rates(y, z, c, dy);
      return dy;
    };
    return () => solver.solve(derivative, 0, initial, shape.span).y;
  };
}

export async function adaptiveLadders(name: "dopri" | "odex", workload: Workload): Promise<Entrant[][]> {
  const code = await loadCode<SimulationCode>(simulationSystem(workload));
  const method = name === "dopri" ? dopri() : odex();
  const { states } = code.shape;
  const [c, total] = [new Float64Array(code.constants), new Float64Array(1)];
  return toleranceLadders(name, (rtol, atol) => {
    const integrate = method(code, c, rtol, atol);
    return rowByRow(workload, states + 1, (value, answers, at) => {
      code.setup([value], c);
      const final = integrate();
      code.objective(final, c, total);
      for (let i = 0; i < states; i++) answers[at + i] = final[i];
      answers[at + states] = total[0];
    });
  });
}
