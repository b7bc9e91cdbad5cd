import type { RowRunner, SimulationCode } from "./code.js";

/** RK4 with an in-place callback: typed arrays, and no allocation in the loop. A lag is a whole number of steps. */
export function createRk4({ shape, constants, setup, rates, objective }: SimulationCode, steps: number): RowRunner {
  const { initial, states, lagged } = shape;
  const n = initial.length;
  const h = shape.span / steps;
  const shift = 2 * Math.round(shape.lag / h);
  const [x, y, k1, k2, k3, k4, slope] = Array.from({ length: 7 }, () => new Float64Array(n));
  const c = new Float64Array(constants);
  const z = new Float64Array(lagged.length);
  const lags = lagged.length;
  /** The lagged states at every half step, moved on by the lag. */
  const past = lagged.map((i) => new Float64Array(shift + 2 * steps).fill(initial[i]));

  function recall(halfStep: number): void {
    for (let j = 0; j < lags; j++) z[j] = past[j][halfStep];
  }

  /** Stores this node, and the midpoint before it by cubic Hermite interpolation. */
  function remember(step: number): void {
    const at = shift + 2 * step;
    for (let j = 0; j < lags; j++) {
      const i = lagged[j];
      past[j][at] = x[i];
      if (step > 0) past[j][at - 1] = 0.5 * (past[j][at - 2] + x[i]) + 0.125 * h * (slope[i] - k1[i]);
      slope[i] = k1[i];
    }
  }

  function advance(step: number): void {
    const half = 0.5 * h;
    const sixth = h / 6;
    if (lags > 0) recall(2 * step);
    rates(x, z, c, k1);
    if (lags > 0) remember(step);
    if (lags > 0) recall(2 * step + 1);
    for (let i = 0; i < n; i++) y[i] = x[i] + half * k1[i];
    rates(y, z, c, k2);
    for (let i = 0; i < n; i++) y[i] = x[i] + half * k2[i];
    rates(y, z, c, k3);
    if (lags > 0) recall(2 * step + 2);
    for (let i = 0; i < n; i++) y[i] = x[i] + h * k3[i];
    rates(y, z, c, k4);
    for (let i = 0; i < n; i++) x[i] += sixth * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
  }

  return (value, answers, at) => {
    setup([value], c);
    x.set(initial);
    for (let step = 0; step < steps; step++) advance(step);
    objective(x, c, y);
    for (let i = 0; i < states; i++) answers[at + i] = x[i];
    answers[at + states] = y[0];
  };
}
