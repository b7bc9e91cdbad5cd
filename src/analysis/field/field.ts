import { gradient } from "../../compile/derivatives.js";
import type { Node } from "../../compile/graph.js";
import { evaluateValues, type Values } from "../../compile/values.js";
import type { CheckedModel } from "../../model/types.js";
import type { Linearisation } from "../linear/linearisation.js";
import { dot } from "../linear/vectors.js";
import { balances } from "./balance.js";
import { vanishing } from "./cancellation.js";
import { conservationLaws, type Law } from "./conservation.js";
import { atCorner, magnitudes, thresholdsOf } from "./magnitude.js";
import { ModelGraph, type Tape } from "./model-graph.js";
import { prepareScales } from "./scales.js";
import { compileSystem, type System, tapeWithLimits } from "./system.js";

export interface Partials {
  readonly terms: Linearisation;
  /** The magnitude of each entry of `terms`. */
  readonly sizes: Linearisation;
  /** True if the field may have no derivative here. */
  readonly doubtful: boolean;
}

/** A model's right-hand side with its controls held. Call `configure` before use. */
export class Field {
  readonly size: number;
  readonly names: readonly string[];
  readonly signed: readonly boolean[];
  readonly graph: ModelGraph;
  /** The equations of an equilibrium. */
  readonly system: System;
  /** The rates, then their magnitudes. */
  readonly rates: Tape;
  /** For each state log(gains / losses), then the Jacobian of those by rows. */
  readonly imbalance: Tape;
  /** For each state, 1 if its rate is zero for a reason. See `vanishing`. */
  readonly vanishes: Tape;
  /** Whether a rate may jump where the states cross a threshold. */
  readonly switches: boolean;
  values!: Values;
  /** A first guess at each state's scale, from the equations and the conserved totals. */
  typical!: Float64Array;
  laws: readonly Law[] = [];
  /** The delayed values that the equations use, in the order of a tape's `past`. */
  delays!: readonly { readonly state: number; readonly lag: number }[];
  private readonly lags: Tape;
  /** The distance from each threshold, then the magnitudes of those. */
  private readonly gaps: Tape;
  private readonly scales: ReturnType<typeof prepareScales>;
  /** The partial derivatives that are not always zero. */
  private readonly entries: { row: number; variable: number; node: Node }[];
  private readonly entryTape: Tape;

  /** See `ModelGraph` for `frozen`. */
  constructor(
    readonly model: CheckedModel,
    frozen = false,
  ) {
    this.size = model.states.length;
    this.names = model.states.map(({ name }) => name);
    this.signed = model.states.map(({ signed }) => signed);
    this.graph = new ModelGraph(model, [], frozen);
    const { graph, rates, variables } = this.graph;
    this.system = compileSystem(this.graph, rates);
    this.rates = tapeWithLimits(this.graph, rates);
    const ratios = balances(graph, rates).map(([gains, losses]) =>
      graph.sub(graph.apply("log", gains), graph.apply("log", losses)),
    );
    this.imbalance = this.graph.tape([...ratios, ...ratios.flatMap((ratio) => this.graph.restingGradient(ratio))]);
    this.vanishes = this.graph.tape(vanishing(graph, rates));
    const gaps = thresholdsOf(graph, rates);
    this.switches = gaps.length > 0;
    this.gaps = this.graph.tape([...gaps, ...magnitudes(graph, gaps)]);
    this.scales = prepareScales(this.graph);
    this.lags = this.graph.tape(variables.slice(this.size).map(({ lag }) => lag as Node));
    const inputs = variables.map(({ node }) => node);
    this.entries = rates.flatMap((rate, row) =>
      gradient(graph, rate, inputs).flatMap((node, variable) => (node === graph.zero ? [] : [{ row, variable, node }])),
    );
    const nodes = this.entries.map(({ node }) => node);
    this.entryTape = this.graph.tape([...nodes, ...magnitudes(graph, nodes), atCorner(graph, rates)]);
  }

  /** `overrides` are in the order of `settableNames`. */
  configure(overrides: Float64Array): this {
    this.adjust(overrides);
    this.typical = this.scales([]);
    this.laws = conservationLaws(this);
    const totals = this.laws.map((law) => ({ law, total: dot(law, this.values.initial) }));
    if (totals.length > 0) this.typical = this.scales(totals);
    return this;
  }

  /** Like `configure` but much quicker, since the scales and the laws stay as they were. */
  adjust(overrides: Float64Array): this {
    this.graph.configure(overrides);
    this.values = evaluateValues(this.model, overrides);
    this.delays = Array.from(this.lags(this.values.initial), (lag, k) => ({
      state: this.graph.variables[this.size + k].source,
      lag,
    }));
    return this;
  }

  get delayed(): boolean {
    return this.delays.some(({ lag }) => lag > 0);
  }

  isOnThreshold(point: Float64Array, share: number): boolean {
    const values = this.gaps(point);
    const count = values.length / 2;
    return values.subarray(0, count).some((gap, k) => Math.abs(gap) <= share * values[count + k]);
  }

  partials(point: Float64Array): Partials {
    const { size, delays, entries } = this;
    const values = this.entryTape(point);
    const lags = [...new Set([0, ...delays.map(({ lag }) => lag)])];
    const assemble = (offset: number): Linearisation => {
      const terms = lags.map((lag) => ({ lag, matrix: new Float64Array(size * size) }));
      for (const [k, { row, variable }] of entries.entries()) {
        const { state, lag } = variable < size ? { state: variable, lag: 0 } : delays[variable - size];
        terms[lags.indexOf(lag)].matrix[row * size + state] += values[offset + k];
      }
      return terms;
    };
    const doubtful = values[2 * entries.length] !== 0 || !values.subarray(0, entries.length).every(Number.isFinite);
    return { terms: assemble(0), sizes: assemble(entries.length), doubtful };
  }
}
