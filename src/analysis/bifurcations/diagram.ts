import type { Report } from "../../run/progress.js";
import { RootFinder } from "../equilibria/roots.js";
import { type Findings, isInside, QUICK, type SearchSettings, searchEquilibria } from "../equilibria/search.js";
import type { Face } from "../field/faces.js";
import { modulus } from "../linear/complex.js";
import { irreducibleBlocks } from "../linear/eigenvalues.js";
import { coupling } from "../linear/linearisation.js";
import { blockSpectrum } from "../linear/spectrum.js";
import { largestAbsolute, named } from "../linear/vectors.js";
import { type Crossing, crossings, unstableCount } from "./crossings.js";
import { Curve, type JudgedSample, type Sample } from "./curve.js";
import type { Family } from "./family.js";
import { modeOf, NormalForms } from "./normal-form.js";
import { passesThrough, type Trace, trace } from "./trace.js";
import type { BifurcationPoint } from "./types.js";

interface Seed {
  readonly curve: Curve;
  readonly sample: JudgedSample;
}

/** Collects branches: those that searches across the range find, and those that meet them. */
export class Diagram {
  readonly traces: Trace[] = [];
  readonly points: (BifurcationPoint & { readonly point: Float64Array })[] = [];
  /** Values at which stability changes abruptly, at a corner of the equations. */
  readonly jumps: number[] = [];
  readonly searches: Findings[] = [];
  /** Whether equilibria were left out because they form a continuum at every value. */
  metContinuum = false;
  private seeds: Seed[] = [];
  /** Its faces are those of a typical value, since at the ends of the range a term may vanish. */
  private readonly finder: RootFinder;
  private forms?: NormalForms;

  constructor(
    private readonly family: Family,
    private readonly settings: SearchSettings,
    private readonly report: Report,
  ) {
    const values = family.searchValues();
    for (const [k, value] of values.entries()) {
      report("values searched", k, values.length);
      const finder = new RootFinder(family.rescaledAt(value), family.laws);
      this.searches.push(searchEquilibria(finder, { ...settings, effort: QUICK }));
    }
    this.finder = new RootFinder(family.rescaledAt(values[0]), family.laws);
    for (const [k, value] of values.entries()) {
      for (const { point, tangents } of this.searches[k].roots) {
        const sown = this.sow(Float64Array.of(...point, value));
        this.metContinuum ||= !sown && tangents.length > 0 && value > family.from && value < family.to;
      }
    }
  }

  /** Follows the seeds, most stable first. False if some were left when the limit was reached. */
  grow(limit: number): boolean {
    while (this.seeds.length > 0) {
      const [{ curve, sample }, ...rest] = this.seeds.sort((a, b) => unstableCount(a.sample) - unstableCount(b.sample));
      this.seeds = rest;
      if (this.isKnown(curve, sample)) continue;
      if (this.traces.length === limit) return false;
      this.report("branches followed", this.traces.length, limit);
      this.add(trace(curve, sample, this.settings.region));
    }
    return true;
  }

  /** The bifurcation at the end of a branch, or that end itself if there is none. */
  junction(end: Float64Array): Float64Array {
    return this.points.find(({ point }) => this.coincide(point, end, 1e-3))?.point ?? end;
  }

  private curveAt(point: Float64Array, face: Face = this.faceOf(point)): Curve {
    return new Curve(this.family, face, this.finder.unknowns(face), point);
  }

  private faceOf(point: Float64Array): Face {
    this.family.at(this.family.searchValues()[0]);
    return this.finder.faces.of(point);
  }

  private sow(point: Float64Array): boolean {
    const curve = this.curveAt(point);
    return this.plant(curve, curve.atValue(point));
  }

  private plant(curve: Curve, sample?: Sample): boolean {
    const value = sample?.point.at(-1) ?? Number.NaN;
    if (!sample?.tangent || !(value >= this.family.from && value <= this.family.to)) return false;
    if (isInside(this.settings.region, sample.point)) this.seeds.push({ curve, sample: curve.judge(sample) });
    return true;
  }

  private isKnown({ face }: Curve, { point }: Sample): boolean {
    return this.traces.some(({ curve, samples, ends }) => {
      if (curve.face.join() !== face.join()) return false;
      // Next to a landing on the boundary, the varied value alone tells that it is the same branch.
      const beside = [samples[0], samples[samples.length - 1]].some(
        (end, k) => ends[k] === "boundary" && this.coincide(end.point, point, 1e-3, true),
      );
      return (
        beside ||
        samples.some((sample, k) => {
          if (this.coincide(sample.point, point, 1e-7)) return true;
          return k > 0 && passesThrough(curve, samples[k - 1], sample, point);
        })
      );
    });
  }

  private coincide(a: Float64Array, b: Float64Array, tolerance: number, exceptZeros = false): boolean {
    const { field } = this.family;
    return a.every((x, i) => {
      if (i === field.size) return Math.abs(x - b[i]) <= tolerance * this.family.stride(x);
      const scale = Math.max(Math.abs(x), field.signed[i] ? field.typical[i] : 0);
      return (exceptZeros && x === 0) || Math.abs(x - b[i]) <= tolerance * scale;
    });
  }

  private add(branch: Trace): void {
    const index = this.traces.push(branch) - 1;
    const { samples, ends } = branch;
    for (const [k, end] of [samples[0], samples[samples.length - 1]].entries())
      if (ends[k] === "boundary") this.sow(end.point);
    for (const crossing of crossings(branch)) {
      const { sample, after } = crossing;
      if (crossing.jumps) this.jumps.push(sample.point[sample.point.length - 1]);
      else this.record(index, crossing);
      const place = samples.lastIndexOf(after);
      if (!this.coincide(samples[place - 1].point, sample.point, 1e-9)) samples.splice(place, 0, sample);
    }
  }

  private record(branch: number, crossing: Crossing): void {
    const { sample, root, leading } = crossing;
    const { point } = sample;
    const { field } = this.family;
    const details = this.describe(this.traces[branch].curve, crossing);
    const frequency = root.im || null;
    const isRepeat = this.points.some(
      (other) =>
        Math.abs((other.frequency ?? 0) - root.im) <= 1e-6 * root.im &&
        this.coincide(other.point, point, other.branch === branch ? 1e-8 : 1e-4),
    );
    if (!details || isRepeat) return;
    const { type, ...more } = details;
    const state = named(field.names, point);
    this.points.push({
      type,
      value: point[field.size],
      state,
      branch,
      changesStability: leading,
      frequency,
      ...more,
      point,
    });
  }

  /** Also seeds the branch that crosses here. */
  private describe(
    curve: Curve,
    crossing: Crossing,
  ): (Partial<BifurcationPoint> & Pick<BifurcationPoint, "type">) | undefined {
    const { sample, root, before, after, tolerance } = crossing;
    const { point, linear } = sample;
    const { field } = this.family;
    if (!linear) return undefined;
    const invaders = irreducibleBlocks(coupling(linear.terms), curve.absent).filter((block) => {
      const [here, earlier] = [linear, before.linear ?? linear].map(
        (at) => blockSpectrum(at, block, "growth").roots[0],
      );
      return root.im === 0 && modulus(here) <= tolerance && earlier.re !== 0;
    });
    const turns = (before.tangent?.[field.size] ?? 0) * (after.tangent?.[field.size] ?? 0) < 0;
    if (root.im === 0 && invaders.length === 0 && turns) return { type: "fold" };

    const forms = (): NormalForms => {
      this.forms ??= new NormalForms(this.family);
      return this.forms;
    };
    if (root.im !== 0)
      return { type: "hopf", ...forms().hopf(point, sample.tangent ?? point.map(() => NaN), linear.terms, root.im) };
    const mode = modeOf(linear.terms, root, tolerance);
    if (invaders.length === 0) {
      if (mode) this.branchOff(point, mode.right.re, this.faceOf(point.map((x, i) => x || Number(field.signed[i]))));
      return { type: mode && forms().isPitchfork(point, mode) ? "pitchfork" : "transcritical" };
    }
    for (const block of invaders) {
      const face = this.faceOf(point.map((x, i) => x || Number(block.includes(i))));
      const arriving = (i: number): boolean => face.includes(i) && !curve.face.includes(i);
      const direction = field.typical.map((size, i) => (arriving(i) ? Math.abs(mode?.right.re[i] || size) : 0));
      this.branchOff(point, direction, face);
    }
    return { type: "transcritical", invaders: invaders.flat().map((i) => field.names[i]) };
  }

  /** Seeds the branch that leaves `point` in about this direction, as close to it as makes no matter. */
  private branchOff(point: Float64Array, direction: Float64Array, face: Face): void {
    const { size, typical } = this.family.field;
    const length = largestAbsolute(direction.map((x, i) => x / (Math.abs(point[i]) || typical[i])));
    const heading = Float64Array.of(...direction, 0);
    for (let share = 1e-2; share > 1e-15; share /= 30) {
      const guess = point.map((x, i) => x + (share / length) * heading[i]);
      const curve = this.curveAt(guess, face);
      const sample = curve.correct(guess, heading, 20);
      if (!sample || !this.coincide(point, sample.point, 0.05, true)) continue;
      // A branch that does not move with the varied value is a continuum at this one value.
      if (Math.abs(sample.point[size] - point[size]) <= 1e-12 * this.family.stride(point[size])) return;
      const support = this.faceOf(sample.point);
      if (support.length === face.length) this.plant(curve, sample);
      else this.sow(sample.point);
      return;
    }
  }
}
