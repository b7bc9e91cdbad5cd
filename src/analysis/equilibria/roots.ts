import { type Face, Faces } from "../field/faces.js";
import type { Field } from "../field/field.js";
import { Newton, RESIDUAL, type Unknowns } from "./newton.js";

export interface Root {
  readonly point: Float64Array;
  readonly face: Face;
  /** How far each state may be from its exact value. */
  readonly uncertainty: Float64Array;
  /** The directions in which the Jacobian on the face is singular. */
  readonly flat: readonly Float64Array[];
  /** Those along which there are further equilibria. */
  readonly tangents: readonly Float64Array[];
}

/** Solves for the equilibria of a configured field, face by face. */
export class RootFinder {
  readonly faces: Faces;
  /** See `Faces.canVanish`. */
  readonly canVanish: readonly boolean[];
  private readonly solvers = new Map<string, Newton>();

  constructor(readonly field: Field) {
    this.faces = new Faces(field);
    this.canVanish = this.faces.canVanish();
  }

  unknowns(face: Face): Unknowns {
    const { signed, typical } = this.field;
    return {
      active: face,
      perCapita: this.canVanish,
      lower: signed.map((isSigned) => (isSigned ? -Infinity : 0)),
      typical,
    };
  }

  newton(face: Face): Newton {
    const key = face.join();
    const solver = this.solvers.get(key) ?? new Newton(this.field.system, this.unknowns(face));
    this.solvers.set(key, solver);
    return solver;
  }

  /** Judges a point at which Newton's method stopped. A state that cannot be told from zero becomes zero. */
  assess(point: Float64Array): Root | undefined {
    if (!this.isAtRest(point)) return undefined;
    const face = this.faces.of(point);
    const newton = this.newton(face);
    const residual = newton.linearise(point);
    // An infinite slope, as of a square root at zero, leaves nothing to estimate.
    if (residual === Infinity) return { point, face, uncertainty: point.map(() => 0), flat: [], tangents: [] };
    const uncertainty = newton.uncertainty(residual);
    const snapped = point.map((x, i) => (Math.abs(x) <= 10 * uncertainty[i] ? 0 : x));
    if (snapped.some((x, i) => x !== point[i])) return this.assess(snapped);
    const flat = newton.flatDirections();
    const tangents = flat.filter((direction) => this.continues(point, face, direction));
    return { point, face, uncertainty, flat, tangents };
  }

  isAtRest(point: Float64Array): boolean {
    const values = this.field.rates(point);
    return point.every((_, i) => Math.abs(values[i]) <= 100 * RESIDUAL * values[point.length + i]);
  }

  /** Whether a short step in a flat direction, either way, stays among equilibria. At a fold it does not. */
  private continues(point: Float64Array, face: Face, direction: Float64Array): boolean {
    const units = point.map((x, i) => Math.abs(x) || this.field.typical[i]);
    const length = (vector: Float64Array): number => Math.hypot(...vector.map((x, i) => x / units[i]));
    return [0.02, -0.02].some((step) => {
      const moved = point.map((x, i) => x + (step * direction[i]) / length(direction));
      if (moved.some((x, i) => x < 0 && !this.field.signed[i])) return false;
      if (!this.newton(face).solve(moved, 8)) return false;
      const gap = length(moved.map((x, i) => x - point[i]));
      return gap > 0.01 && gap < 0.04;
    });
  }
}

export function isSameRoot(a: Root, b: Root): boolean {
  // Where the Jacobian is singular, rounding hides the root's place within about the cube root of itself.
  const tolerance = a.flat.length + b.flat.length > 0 ? 1e-4 : 1e-9;
  return a.point.every((x, i) => {
    const size = Math.max(Math.abs(x), Math.abs(b.point[i]));
    const doubt = Math.min(1e-3 * size, 10 * (a.uncertainty[i] + b.uncertainty[i]));
    return Math.abs(x - b.point[i]) <= tolerance * size + doubt;
  });
}
