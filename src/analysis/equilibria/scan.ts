import type { Face } from "../field/faces.js";
import { Newton } from "./newton.js";
import type { RootFinder } from "./roots.js";

/** The factors by which a state moves from its root: gently at first, and out to about 1e9. */
const FACTORS = [1.1, 1.3, 1.7, 2.4, 3.5, 5.5, 9, 16, 30, 60, 130, 300, 800, 2500, 1e4, 5e4, 3e5, 3e6, 5e7, 1e9];
/** Of a larger face only so many states are scanned, since each scan solves for all the others many times. */
const MOST_STATES = 12;

/**
 * Moves one state away from `origin` while the other equations stay solved, and returns the places where its own rate
 * changes sign or nearly does. This finds an alternative state whose basin no random start would hit.
 */
export function scanFrom(finder: RootFinder, face: Face, origin: Float64Array): Float64Array[] {
  const { size, signed, typical } = finder.field;
  const { system, unknowns } = finder.newton(face, origin);
  const scanned = face.filter((_, k) => k % Math.ceil(face.length / MOST_STATES) === 0);
  return scanned.flatMap((state) => {
    const others = new Newton(system, { ...unknowns, active: face.filter((i) => i !== state) });
    return [1, -1].flatMap((direction) => {
      const leads: Float64Array[] = [];
      const centre = origin[state];
      const path: { point: Float64Array; rate: number }[] = [];
      for (const factor of FACTORS) {
        const point = (path.at(-1)?.point ?? origin).slice();
        const shift = direction * (factor - 1) * (Math.abs(centre) || typical[state]);
        point[state] = signed[state] ? centre + shift : centre * factor ** direction;
        if (!others.solve(point, 15)) break;
        const values = system.evaluate(point);
        const rate = values[state] / values[size + state];
        const [older, last] = [path.at(-2), path.at(-1)];
        if (last && last.rate * rate < 0) leads.push(last.point.slice(), point.slice());
        else if (older && last && Math.abs(last.rate) < 0.9 * Math.min(Math.abs(older.rate), Math.abs(rate))) {
          leads.push(older.point.slice(), point.slice());
        }
        path.push({ point, rate });
      }
      return leads;
    });
  });
}
