import type { ControlCode, RowRunner } from "./code.js";

const MOST_PASSES = 500;

/**
 * The forward-backward sweep of Lenhart and Workman (2007): RK4 both ways with averages at the midpoints, and a new
 * control that is half the old one. It tests only the controls for convergence. Returns the number of passes.
 */
export function createSweep(code: ControlCode, steps: number, tolerance: number): RowRunner<number> {
  const { shape, setup, rates, adjoint, control, running, terminal, transversality } = code;
  const { initial, idle, lower, upper } = shape;
  const [n, m, h] = [initial.length, idle.length, shape.span / steps];
  const nodes = (width: number): Float64Array[] => {
    const all = new Float64Array((steps + 1) * width);
    return Array.from({ length: steps + 1 }, (_, k) => all.subarray(k * width, (k + 1) * width));
  };
  const [xs, ls, us] = [nodes(n), nodes(n), nodes(m)];
  const [y, xMid, k1, k2, k3, k4] = Array.from({ length: 6 }, () => new Float64Array(n));
  const [uMid, wanted, change, size] = Array.from({ length: 4 }, () => new Float64Array(m));
  const [c, z] = [new Float64Array(code.constants), new Float64Array(0)];

  function forward(x: Float64Array, next: Float64Array, u: Float64Array, uNext: Float64Array): void {
    const half = 0.5 * h;
    const sixth = h / 6;
    for (let j = 0; j < m; j++) uMid[j] = 0.5 * (u[j] + uNext[j]);
    rates(x, u, z, c, k1);
    for (let i = 0; i < n; i++) y[i] = x[i] + half * k1[i];
    rates(y, uMid, z, c, k2);
    for (let i = 0; i < n; i++) y[i] = x[i] + half * k2[i];
    rates(y, uMid, z, c, k3);
    for (let i = 0; i < n; i++) y[i] = x[i] + h * k3[i];
    rates(y, uNext, z, c, k4);
    for (let i = 0; i < n; i++) next[i] = x[i] + sixth * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
  }

  function backward(k: number): void {
    const half = 0.5 * h;
    const sixth = h / 6;
    const l = ls[k];
    const lBefore = ls[k - 1];
    const x = xs[k];
    const xBefore = xs[k - 1];
    for (let i = 0; i < n; i++) xMid[i] = 0.5 * (x[i] + xBefore[i]);
    for (let j = 0; j < m; j++) uMid[j] = 0.5 * (us[k][j] + us[k - 1][j]);
    adjoint(x, us[k], l, c, k1);
    for (let i = 0; i < n; i++) y[i] = l[i] + half * k1[i];
    adjoint(xMid, uMid, y, c, k2);
    for (let i = 0; i < n; i++) y[i] = l[i] + half * k2[i];
    adjoint(xMid, uMid, y, c, k3);
    for (let i = 0; i < n; i++) y[i] = l[i] + h * k3[i];
    adjoint(xBefore, us[k - 1], y, c, k4);
    for (let i = 0; i < n; i++) lBefore[i] = l[i] + sixth * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
  }

  /** Returns whether the controls have settled. */
  function relax(): boolean {
    change.fill(0);
    size.fill(0);
    for (let k = 0; k <= steps; k++) {
      const u = us[k];
      control(xs[k], u, ls[k], c, wanted);
      for (let j = 0; j < m; j++) {
        let clipped = wanted[j];
        if (clipped < lower[j]) clipped = lower[j];
        else if (clipped > upper[j]) clipped = upper[j];
        const move = 0.5 * (clipped - u[j]);
        u[j] += move;
        change[j] += Math.abs(move);
        size[j] += Math.abs(u[j]);
      }
    }
    if (change.some(Number.isNaN)) throw new Error("overflows");
    return change.every((moved, j) => moved <= tolerance * size[j]);
  }

  /** By Simpson's rule, so `steps` is even. */
  function objective(): number {
    let sum = 0;
    for (let k = 0; k <= steps; k++) {
      running(xs[k], us[k], c, y);
      sum += (k === 0 || k === steps ? 1 : 2 + 2 * (k % 2)) * y[0];
    }
    terminal(xs[steps], c, y);
    return (sum * h) / 3 + y[0];
  }

  return (value, answers, at) => {
    setup([value], c);
    xs[0].set(initial);
    for (const u of us) for (let j = 0; j < m; j++) u[j] = idle[j];
    for (let pass = 1; pass <= MOST_PASSES; pass++) {
      for (let k = 0; k < steps; k++) forward(xs[k], xs[k + 1], us[k], us[k + 1]);
      transversality(xs[steps], c, ls[steps]);
      for (let k = steps; k > 0; k--) backward(k);
      if (!relax()) continue;
      answers[at] = objective();
      return pass;
    }
    throw new Error("does not converge");
  };
}
