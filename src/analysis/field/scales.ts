// The scale of each state, from the equations alone. Terms that are added or compared have one unit, and matter to one
// another where they are of one size. In logarithms each such balance is linear, so least squares finds the scales that
// come closest to all of them, as in the tropical equilibration of reaction networks. They follow any change of units.

import type { Node } from "../../compile/graph.js";
import { Elimination } from "../linear/elimination.js";
import type { Law } from "./conservation.js";
import type { ModelGraph } from "./model-graph.js";

/** The logarithm of a size: `constant`, plus each unknown logarithm times its power. */
interface Size {
  readonly constant: number;
  readonly powers: ReadonlyMap<number, number>;
}

const ONE: Size = { constant: 0, powers: new Map() };
/** The argument of a function such as exp has no unit, but may well be far from 1. */
const ARGUMENT_WEIGHT = 0.1;
/** Rates differ widely, so a common time scale decides only what nothing else does. */
const TIME_WEIGHT = 1e-3;
/** A conserved total is the one size that is known for certain. */
const TOTAL_WEIGHT = 10;
/** Keeps products of a few scales within the range of a number. */
const LARGEST_LOGARITHM = 150;
/** What is left of a balance by rounding alone. */
const RESIDUE = 1e-9;
const SUMS = ["add", "sub", "neg"];
const COMPARISONS = ["less", "atMost", "equal", "min", "max"];

/** Returns the scales under the graph's present values. A scale that the equations leave open is 1. */
export function prepareScales(model: ModelGraph): (totals: readonly { law: Law; total: number }[]) => Float64Array {
  const { graph, rates } = model;
  const isFixed = (node: Node): boolean => graph.nodes[node].fixed;
  const fixed = graph.reachable(rates, isFixed).filter(isFixed);
  const places = new Map(fixed.map((node, k) => [node, k]));
  const tape = model.tape(fixed);
  const count = rates.length;
  return (totals) => {
    const values = tape(new Float64Array(count));
    const balances = new Balances(model, (node) => values[places.get(node) as number]);
    for (const [i, rate] of rates.entries()) {
      balances.tie([balances.sizeOf(rate), combined([unknown(i), unknown(count)], [1, -1])], TIME_WEIGHT);
    }
    for (const { law, total } of totals) {
      for (const [i, weight] of law.entries())
        if (weight !== 0) balances.tie([unknown(i), sizeOfNumber(total / weight)], TOTAL_WEIGHT);
    }
    const logarithms = balances.solve().subarray(0, count);
    return logarithms.map((value) => Math.exp(Math.max(-LARGEST_LOGARITHM, Math.min(LARGEST_LOGARITHM, value))));
  };
}

function unknown(index: number): Size {
  return { constant: 0, powers: new Map([[index, 1]]) };
}

/** Zero has no size, and takes part in no balance. */
function sizeOfNumber(value: number): Size | undefined {
  const constant = Math.log(Math.abs(value));
  return Number.isFinite(constant) ? { ...ONE, constant } : undefined;
}

function combined(sizes: readonly Size[], weights: readonly number[]): Size {
  const powers = new Map<number, number>();
  let constant = 0;
  for (const [k, size] of sizes.entries()) {
    constant += weights[k] * size.constant;
    for (const [i, power] of size.powers) powers.set(i, (powers.get(i) ?? 0) + weights[k] * power);
  }
  return { constant, powers };
}

/** The normal equations. The unknowns are the logarithms of the states' scales, then that of the time scale. */
class Balances {
  private readonly elimination: Elimination;
  private readonly right: Float64Array;
  private readonly known = new Map<Node, Size | undefined>();

  constructor(
    private readonly model: ModelGraph,
    private readonly fixedValue: (node: Node) => number,
  ) {
    this.right = new Float64Array(model.rates.length + 1);
    this.elimination = new Elimination(this.right.length);
    for (const { node, source } of model.variables) this.known.set(node, unknown(source));
  }

  /** Asks for the sizes to be alike, and returns their mean. */
  tie(candidates: readonly (Size | undefined)[], weight = 1): Size | undefined {
    const sizes = candidates.filter((size) => size !== undefined);
    if (sizes.length < 2) return sizes[0];
    const mean = combined(sizes, new Array(sizes.length).fill(1 / sizes.length));
    for (const size of sizes) this.addSquare(size, weight);
    this.addSquare(mean, -weight * sizes.length);
    return mean;
  }

  sizeOf(node: Node): Size | undefined {
    if (!this.known.has(node)) this.known.set(node, this.measure(node));
    return this.known.get(node);
  }

  solve(): Float64Array {
    const { matrix, columns } = this.elimination;
    // Elimination scales each column, which would make rounding residue look like a balance.
    for (let k = 0; k < matrix.length; k++) if (Math.abs(matrix[k]) < RESIDUE * TIME_WEIGHT) matrix[k] = 0;
    this.elimination.factor(RESIDUE / columns);
    return this.elimination.solve(this.right);
  }

  private addSquare({ constant, powers }: Size, weight: number): void {
    const { matrix, columns } = this.elimination;
    for (const [i, power] of powers) {
      this.right[i] -= weight * power * constant;
      for (const [j, other] of powers) matrix[i * columns + j] += weight * power * other;
    }
  }

  private measure(node: Node): Size | undefined {
    const { nodes } = this.model.graph;
    const { op, args, fixed } = nodes[node];
    if (fixed) return sizeOfNumber(this.fixedValue(node));
    if (SUMS.includes(op)) return this.tie(this.termsOf(node).map((term) => this.sizeOf(term)));
    const sizes = args.map((arg) => this.sizeOf(arg));
    const [a, b, c] = sizes;
    if (COMPARISONS.includes(op)) return this.tie(sizes);
    if (op === "select") return this.tie([b, c]);
    if (op === "mul" || op === "div") return a && b && combined([a, b], [1, op === "mul" ? 1 : -1]);
    if (op === "abs" || op === "floor") return a;
    if (op === "sqrt") return a && combined([a], [0.5]);
    if (op === "pow" && nodes[args[1]].fixed) return a && combined([a], [this.fixedValue(args[1])]);
    if (args.length === 1 && op !== "not") this.tie([a, ONE], ARGUMENT_WEIGHT);
    return ONE;
  }

  private termsOf(sum: Node): Node[] {
    const { graph } = this.model;
    const isTerm = (node: Node): boolean => graph.nodes[node].fixed || !SUMS.includes(graph.nodes[node].op);
    return graph.reachable([sum], isTerm).filter(isTerm);
  }
}
