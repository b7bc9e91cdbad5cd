import { Problem } from "../batch/problem";
import { Vec } from "../vec";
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
  /** In the layout of the controls, each step at its first node. */
  readonly weights: Vec = new Vec();

  /** `zigzags` holds each step's curvature along a rise and fall of 1 at its two nodes. */
  update(problem: Problem, zigzags: Vec): void {
    const run = problem.run;
    this.weights.zero(zigzags.length);
    for (let j = 0; j < variables.free; j++) {
      for (let k = 0, at = variables.index(j, 0); k < run.steps; k++, at++) {
        if (problem.curvature[at] === 0) this.weights[at] = SAFETY * zigzags[at];
      }
    }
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
