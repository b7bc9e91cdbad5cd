import { isImpulse, pathCount } from "../../../shape";
import { Problem } from "../../problem";
import { Iterate } from "../iterate";
import { Optimality } from "../optimality";
import { JunctionKind, Junctions } from "./junction";
import { overwrite } from "./layout";
import { Curving, Reader } from "./reader";

/** For this many further grids, junctions that cannot yet be made clean are worth another. */
const PATIENT_ROUNDS = 4;
/** Up to this many nodes of negative curvature may be rounding. */
const STRAY_NODES = 2;

/** Finds the junctions of an optimum, and if the grid has caught them all, makes them clean. */
export class Sharpener {
  private readonly reader: Reader = new Reader();

  constructor(
    private readonly iterate: Iterate,
    private readonly optimality: Optimality,
  ) {}

  /** Also sets whether the problem is regular. Returns false if the junctions need another grid. */
  sharpen(problem: Problem, junctions: Junctions): bool {
    const variables = this.iterate.variables;
    problem.isRegular = this.iterate.constraints.count === 0 && !variables.hasEnd;
    for (let j = 0; j < variables.free; j++) {
      if (isImpulse(variables.controls[j])) continue;
      const curving = this.curvingOf(j);
      this.reader.read(problem, variables.controls[j], curving, junctions);
      if (curving !== Curving.Convex || junctions.count > 0) problem.isRegular = false;
    }
    for (let i = 0; i < junctions.count; i++) if (junctions.at(i).node < 0) return false;
    if (junctions.count === 0 || this.clean(problem, junctions, true)) return true;
    // Another round brings the junctions closer, unless a path constraint is what the clean lines would break.
    if (pathCount === 0 && junctions.rounds < PATIENT_ROUNDS) return false;
    this.clean(problem, junctions, false);
    return true;
  }

  private curvingOf(j: i32): Curving {
    const variables = this.iterate.variables;
    let flat = 0;
    let concave = 0;
    for (let k = 0; k <= variables.steps; k++) {
      if (this.optimality.ownCurvature(variables.index(j, k)) === 0) flat++;
      if (this.iterate.curvatures[variables.index(j, k)] < 0) concave++;
    }
    if (2 * flat > variables.steps) return concave > 0 ? Curving.Concave : Curving.Flat;
    return concave > STRAY_NODES ? Curving.Concave : Curving.Convex;
  }

  /** Writes the clean jumps over the controls, if the result is still optimal. Tells whether it is. */
  private clean(problem: Problem, junctions: Junctions, interiorToo: bool): bool {
    const trial = problem.trial;
    trial.copy(problem.run);
    for (let i = 0; i < junctions.count; i++) {
      const junction = junctions.at(i);
      if (junction.kind === JunctionKind.Interior && !interiorToo) continue;
      trial.times[junction.node] = junction.time;
      trial.times[junction.node + 1] = junction.time;
      overwrite(problem, junction, trial);
    }
    return this.optimality.keepIfOptimal(problem);
  }
}
