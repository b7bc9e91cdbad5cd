import { dot } from "./vectors.js";

/** One term of a singular value decomposition: the matrix takes `right`, a unit vector, to `image`, of length `value`. */
export interface SingularDirection {
  readonly value: number;
  readonly right: number[];
  readonly image: number[];
}

/** Convergence is quadratic, so ten sweeps are usually plenty. */
const MOST_SWEEPS = 40;
const ORTHOGONAL = 1e-14;

/**
 * Hestenes's one-sided Jacobi method, which rotates pairs of columns until all are orthogonal. It finds small singular
 * values accurately even where columns differ much in scale (Demmel and Veselić 1992). The terms are in no order.
 */
export function singularDirections(columns: readonly number[][]): SingularDirection[] {
  const images = columns.map((column) => column.slice());
  const rights = columns.map((_, i) => columns.map((_, j) => Number(i === j)));
  for (let sweep = 0, rotated = true; rotated && sweep < MOST_SWEEPS; sweep++) {
    rotated = false;
    for (let i = 0; i < images.length; i++) {
      for (let j = i + 1; j < images.length; j++) {
        const first = dot(images[i], images[i]);
        const second = dot(images[j], images[j]);
        const cross = dot(images[i], images[j]);
        if (!(Math.abs(cross) > ORTHOGONAL * Math.sqrt(first) * Math.sqrt(second))) continue;
        const ratio = (second - first) / (2 * cross);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
        rotate(images[i], images[j], tangent);
        rotate(rights[i], rights[j], tangent);
        rotated = true;
      }
    }
  }
  return images.map((image, i) => ({ value: Math.sqrt(dot(image, image)), right: rights[i], image }));
}

function rotate(a: number[], b: number[], tangent: number): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  for (let k = 0; k < a.length; k++) {
    const held = a[k];
    a[k] = cosine * (held - tangent * b[k]);
    b[k] = cosine * (b[k] + tangent * held);
  }
}
