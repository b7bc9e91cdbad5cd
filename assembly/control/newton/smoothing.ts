import { stateCount } from "../../shape";
import { Vec } from "../../vec";
import { Problem } from "../problem";
import { variables } from "./variables";

const SAFETY: f64 = 0.5;

/**
 * A small charge on each step's change in a control that enters linearly.
 *
 * On a singular arc, a control that zigzags from node to node costs O(h^2), and RK4 gets that cost wrong by as much,
 * so the zigzag can appear to pay. The charge outweighs RK4's own figure for it. For a smooth control it comes to
 * O(h^4), like the method's other errors. It is not part of the reported objective.
 */
export class Smoothing {
  /** In the layout of the controls, each step at its first node: those in force, and those last called for. */
  private readonly weights: Vec = new Vec();
  private readonly needed: Vec = new Vec();

  reset(problem: Problem): void {
    this.weights.zero(problem.run.controls.length);
    this.needed.zero(problem.run.controls.length);
  }

  /** Notes the weights that step `k` calls for. */
  measure(k: i32, dynamics: usize, hessian: usize): void {
    const diagonal = (<usize>(variables.width + 1)) << 3;
    let pace: f64 = 0;
    for (let state = 0; state < stateCount; state++) pace += abs(load<f64>(dynamics + <usize>state * diagonal) - 1);
    for (let j = 0; j < variables.free; j++) {
      const near = hessian + <usize>(variables.firstControl + j) * diagonal;
      const far = near + <usize>variables.free * diagonal;
      const apart = (<usize>variables.free) << 3;
      const across = load<f64>(near + apart);
      const at = variables.index(j, k);
      // The zigzag's own curvature can vanish by cancellation, so the size of its terms is counted too.
      const terms = abs(load<f64>(near)) + abs(load<f64>(far)) + 2 * abs(across);
      this.needed[at] = SAFETY * (abs(load<f64>(near) + load<f64>(far) - 2 * across) + min(pace, 1) * terms);
    }
  }

  /** Adds the charge on step `k` to its Hessian, which begins at `corner`. */
  addHessian(k: i32, hessian: Vec, corner: i32): void {
    for (let j = 0; j < variables.free; j++) {
      const weight = this.weights[variables.index(j, k)];
      const far = corner + (variables.inherited + j) * (variables.width + 1);
      hessian[corner + (variables.firstControl + j) * (variables.width + 1)] += weight;
      hessian[far] += weight;
      hessian[far - variables.free] -= weight;
    }
  }

  /** Puts the weights that were last called for in force. */
  update(problem: Problem): void {
    for (let at = 0; at < this.weights.length; at++)
      this.weights[at] = problem.kkt.curvature[at] === 0 ? this.needed[at] : 0;
  }

  value(controls: Vec): f64 {
    let sum: f64 = 0;
    for (let at = 0; at < this.weights.length - 1; at++) {
      const change = controls[at + 1] - controls[at];
      sum += 0.5 * this.weights[at] * change * change;
    }
    return sum;
  }

  addGradient(controls: Vec, gradient: Vec): void {
    for (let at = 0; at < this.weights.length - 1; at++) {
      const pull = this.weights[at] * (controls[at + 1] - controls[at]);
      gradient[at] -= pull;
      gradient[at + 1] += pull;
    }
  }
}

export const smoothing = new Smoothing();
