import { indices, irregular } from "../linear/vectors.js";
import type { Field } from "./field.js";

/** The states that may be other than zero, in ascending order. */
export type Face = readonly number[];

const SAMPLES = 3;

/** Fewest states first, then in the model's order. */
export function compareFaces(a: Face, b: Face): number {
  const differing = a.findIndex((state, k) => state !== b[k]);
  return a.length - b.length || (differing < 0 ? 0 : a[differing] - b[differing]);
}

/** The faces that the flow cannot leave: once the other states are zero, they stay zero. */
export class Faces {
  private readonly closures = new Map<string, Face>();

  constructor(private readonly field: Field) {}

  /** The smallest such face that holds `present`: with it comes whatever it produces or flows in from outside. */
  closure(present: Iterable<number>): Face {
    const face = [...new Set(present)].sort((a, b) => a - b);
    const key = face.join();
    let closed = this.closures.get(key);
    if (!closed) {
      const produced = this.produced(face);
      closed = produced.length > 0 ? this.closure([...face, ...produced]) : face;
      this.closures.set(key, closed);
    }
    return closed;
  }

  of(point: Float64Array): Face {
    return this.closure(indices(this.field.size).filter((i) => point[i] !== 0));
  }

  absent(face: Face): number[] {
    return indices(this.field.size).filter((i) => !face.includes(i));
  }

  /** Whether each state is a population that can die out, rather than one with an inflow or a sign. */
  canVanish(): boolean[] {
    const lasting = this.closure([]);
    return this.field.signed.map((signed, i) => !signed && !lasting.includes(i));
  }

  /** All of them, or nothing if there are more than `limit`. */
  all(limit: number): Face[] | undefined {
    const first = this.closure([]);
    const faces = new Map([[first.join(), first]]);
    for (const face of faces.values()) {
      for (const state of this.absent(face)) {
        const grown = this.closure([...face, state]);
        faces.set(grown.join(), grown);
      }
      if (faces.size > limit) return undefined;
    }
    return [...faces.values()];
  }

  private produced(face: Face): number[] {
    const { size, typical, rates } = this.field;
    const absent = this.absent(face);
    const produced = new Set<number>();
    const point = new Float64Array(size);
    for (let sample = 0; sample < SAMPLES && absent.length > 0; sample++) {
      for (const i of face) point[i] = typical[i] * 30 ** (sample - 1.5 + irregular(sample * size + i));
      const values = rates(point);
      for (const i of absent) if (Math.abs(values[i]) > 1e-13 * values[size + i]) produced.add(i);
    }
    return [...produced];
  }
}
