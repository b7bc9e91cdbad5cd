import type { Entrant } from "../harness/race.js";
import { Python } from "./python.js";

/** SciPy has two interfaces to LSODA. The older is several times as fast, and the newer is the one that it recommends. */
export const SCIPY = { odeint: "SciPy, odeint", solve_ivp: "SciPy, solve_ivp" } as const;

const python = new Python("school.py");

/** One ladder of LSODA's tolerances for each interface, method and stopping rule. */
export function scipyLadders(time: readonly number[], observed: readonly number[]): Entrant[][] {
  const forms = Object.entries(SCIPY).flatMap(([way, name]) =>
    ["lm", "trf"].flatMap((method) => [1e-5, 1e-8].map((ftol) => ({ way, name, method, ftol }))),
  );
  return forms.map(({ way, name, method, ftol }) =>
    [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10].map((tolerance) => ({
      name,
      setting: `${method}, ftol ${ftol.toExponential()}, rtol ${tolerance.toExponential()}`,
      rows: 4,
      run: (rows) => python.ask({ time, observed, interface: way, method, ftol, tolerance, rows }),
    })),
  );
}
