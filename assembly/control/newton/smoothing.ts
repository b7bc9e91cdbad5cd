import { Run } from "../../grid/run";
import { stateCount } from "../../shape";
import { Vec } from "../../vec";
import { Dense } from "./dense";
import { Expansion } from "./expansion";
import { Variables } from "./variables";

/** The charge as a multiple of the curvature that it has to outweigh, which is counted generously. */
const SAFETY: f64 = 0.5;

/**
 * A small charge on each step's change in a control that enters linearly.
 *
 * On a singular arc, a control that zigzags from node to node costs O(h^2), and the stepper gets that cost wrong by as
 * much, so the zigzag can appear to pay. The charge outweighs the stepper's own figure for it. For a smooth control it
 * comes to O(h^4). It is not part of the reported objective.
 */
export class Smoothing {
  /** In the layout of the variables, each step at its first node. */
  private readonly weights: Vec = new Vec();

  constructor(
    private readonly variables: Variables,
    private readonly expansion: Expansion,
  ) {}

  prepare(): void {
    this.weights.zero(this.variables.index(0, this.variables.steps));
  }

  /** Sets the weights from a new expansion, and adds them to its Hessians. `curvatures` are d2H/du2. */
  update(run: Run, curvatures: Vec): void {
    const variables = this.variables;
    const diagonal = variables.width + 1;
    for (let k = 0; k < variables.steps; k++) {
      if (run.length(k) === 0) continue;
      const hessian = this.expansion.hessian(k);
      // The fraction by which the states change in this step.
      let pace: f64 = 0;
      for (let i = 0; i < stateCount; i++) pace += abs(Dense.entry(this.expansion.dynamics(k), i * diagonal) - 1);
      for (let j = 0; j < variables.free; j++) {
        const at = variables.index(j, k);
        const nearAt = (variables.firstControl + j) * diagonal;
        const farAt = (variables.inherited + j) * diagonal;
        const near = Dense.entry(hessian, nearAt);
        const far = Dense.entry(hessian, farAt);
        const across = Dense.entry(hessian, farAt - variables.free);
        // The zigzag's own curvature can vanish by cancellation, so the size of its terms is counted too.
        const terms = abs(near) + abs(far) + 2 * abs(across);
        const weight = curvatures[at] === 0 ? SAFETY * (abs(near + far - 2 * across) + min(pace, 1) * terms) : 0;
        this.weights[at] = weight;
        Dense.setEntry(hessian, nearAt, near + weight);
        Dense.setEntry(hessian, farAt, far + weight);
        Dense.setEntry(hessian, farAt - variables.free, across - weight);
      }
    }
  }

  value(values: Vec): f64 {
    let sum: f64 = 0;
    for (let at = 0, free = this.variables.free, count = this.weights.length; at < count; at++) {
      const change = values[at + free] - values[at];
      sum += this.weights[at] * change * change;
    }
    return 0.5 * sum;
  }

  addGradient(values: Vec, gradient: Vec): void {
    for (let at = 0, free = this.variables.free, count = this.weights.length; at < count; at++) {
      const slope = this.weights[at] * (values[at + free] - values[at]);
      gradient[at] -= slope;
      gradient[at + free] += slope;
    }
  }
}
