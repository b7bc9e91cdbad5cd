import type { Expression } from "../../model/expression.js";
import { Newton } from "../equilibria/newton.js";
import { compileSystem } from "../field/system.js";
import type { Payoff } from "./conditions.js";
import type { SteadyProblem } from "./problem.js";

/** Whether a payoff is maximised and is zero without effort, as a profit is and a utility need not be. */
export function isProfit(problem: SteadyProblem, { running, path, sign }: Payoff): boolean {
  const model = problem.graph();
  const idle = Float64Array.of(...problem.field.typical, ...problem.free.map(() => 0));
  return sign === 1 && model.tape([model.lower(running, path)])(idle)[0] === 0;
}

/**
 * Where open access settles: an equilibrium at which an effort other than zero makes no profit. Of several, the one
 * with most states present and then least effort, which entry into the fishery meets first. There is one free control.
 */
export function breakEven(problem: SteadyProblem, profit: Expression, path: string): Float64Array | undefined {
  const model = problem.graph();
  const whole = compileSystem(model, [...model.rates, model.lower(profit, path)]);
  const effort = problem.field.size;
  const found = problem.starts.flatMap((start) => {
    const point = start.point.slice();
    if (point[effort] === 0) return [];
    const { system, unknowns } = problem.restrict(whole, start);
    const active = [...start.face, effort];
    const newton = new Newton(system, { ...unknowns, active, perCapita: [...unknowns.perCapita, true] });
    if (!newton.solve(point) || !problem.admits(point) || !problem.isAtRest(point)) return [];
    const uncertainty = newton.uncertainty(newton.linearise(point));
    const sharp =
      newton.flatDirections().length === 0 &&
      active.every((i) => uncertainty[i] <= 1e-3 * Math.abs(point[i] || Infinity));
    return sharp && point[effort] !== 0 ? [{ point, present: start.face.length }] : [];
  });
  return found.sort((a, b) => b.present - a.present || Math.abs(a.point[effort]) - Math.abs(b.point[effort]))[0]?.point;
}
