import { isSameRoot, type Root, type RootFinder } from "../equilibria/roots.js";
import { type ClassifiedEquilibrium, classify } from "../equilibria/stability.js";
import type { Interval } from "../equilibria/types.js";
import { indices, largestAbsolute } from "../linear/vectors.js";
import { rangesAgree, type Window } from "./runs.js";
import type { Outcome } from "./types.js";

export interface Fate {
  readonly kind: Outcome["kind"];
  /** In its last window or, if it came to rest, in the limit. */
  readonly range: readonly Interval[];
  /** The populations that stay below their threshold. */
  readonly extinct: readonly number[];
  /** Where it came to rest. */
  readonly root?: Root;
}

export interface KnownRoot {
  readonly root: Root;
  readonly equilibrium: ClassifiedEquilibrium;
}

/** A run is at rest when it moves by less than this share of each state. */
const AT_REST = 1e-3;

/** Decides from its windows where a run has ended. */
export class Judge {
  /** Grows when a run comes to rest where the search found nothing. */
  readonly known: KnownRoot[];

  constructor(
    private readonly finder: RootFinder,
    known: readonly KnownRoot[],
    private readonly region: readonly Interval[],
    private readonly thresholds: Float64Array,
  ) {
    this.known = [...known];
  }

  /** An oscillation has lasted if it kept its ranges since the `earlier` window, to the share `tolerance`. */
  fate(window: Window, earlier: Window | undefined, tolerance: number): Fate {
    const { signed, size } = this.finder.field;
    const { range, diverged, negative, trusted } = window;
    const populations = indices(size).filter((i) => !signed[i]);
    const extinct = populations.filter((i) => Math.max(range[i].max, -range[i].min) < this.thresholds[i]);
    const fate = (kind: Fate["kind"]): Fate => ({ kind, range, extinct });
    if (!trusted) return fate("undecided");
    if (diverged) return { kind: negative ? "negative" : "unbounded", range, extinct: [] };
    if (populations.some((i) => range[i].min < -this.thresholds[i])) return fate("negative");
    if (indices(size).some((i) => this.escapes(i, window, earlier))) return fate("unbounded");

    const still = indices(size).every(
      (i) => extinct.includes(i) || range[i].max - range[i].min <= this.slack(i, window),
    );
    if (still) {
      const root = this.restingPlace(window, extinct);
      const mortal = populations.filter((i) => this.finder.canVanish[i]);
      const lost = mortal.length > 0 && mortal.every((i) => extinct.includes(i));
      if (!root) return fate("undecided");
      const limit = Array.from(root.point, (x) => ({ min: x, max: x }));
      return { kind: lost ? "extinction" : "equilibrium", range: limit, extinct, root };
    }
    if (!earlier || !rangesAgree(range, earlier.range, tolerance, this.thresholds)) return fate("undecided");
    // A rare population may be fading by amounts too small for that test to see.
    const fading = populations.some((i) => !extinct.includes(i) && range[i].max < 0.7 * earlier.range[i].max);
    return fate(fading ? "undecided" : "cycle");
  }

  private escapes(state: number, window: Window, earlier?: Window): boolean {
    const [now, before, scale] = [window.range, earlier?.range ?? window.range, this.region].map((range) =>
      largestAbsolute([range[state].min, range[state].max]),
    );
    return now > 1e12 * scale || (now > 1e4 * scale && now > 2 * before);
  }

  private slack(state: number, { final }: Window): number {
    return AT_REST * Math.abs(final[state]) + this.thresholds[state];
  }

  /** The equilibrium that a still run is at, unless it is one that the run will leave again. */
  private restingPlace(window: Window, extinct: readonly number[]): Root | undefined {
    const { finder } = this;
    const point = window.final.map((x, i) => (extinct.includes(i) ? 0 : x));
    const isNear = (root: Root): boolean =>
      root.point.every((x, i) => Math.abs(x - window.final[i]) <= 3 * this.slack(i, window));
    let found = this.known.find(({ root }) => root.tangents.length === 0 && isNear(root));
    if (!found) {
      const root = finder.solve(finder.faces.of(point), point) ? finder.assess(point) : undefined;
      if (!root || !isNear(root)) return undefined;
      found = { root, equilibrium: classify(finder, root) };
      const isNew = !this.known.some((other) => isSameRoot(other.root, root));
      if (isNew && root.tangents.length === 0 && found.equilibrium.stable !== null) this.known.push(found);
    }
    const { stable, continuum } = found.equilibrium;
    return stable === false || continuum?.attracting === false ? undefined : found.root;
  }
}
