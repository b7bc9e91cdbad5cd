import { ELEMENTARY, type Elementary, type ElementaryName, isElementary } from "../../model/functions.js";
import type { Graph, Node } from "../graph.js";
import type { Operation } from "../operations.js";

/** The least and the greatest value. */
export type Interval = readonly [Node, Node];

type Rule = (arithmetic: IntervalArithmetic, args: readonly Interval[], op: Operation) => Interval;

const monotone: Rule = (x, [a], op) => x.hull(a.map((end) => x.graph.apply(op, end)));
const endByEnd: Rule = (x, [a, b], op) => [x.graph.apply(op, a[0], b[0]), x.graph.apply(op, a[1], b[1])];
/** Within a step an input is straight. */
const straight: Rule = (x, args, op) => x.hull([0, 1].map((end) => x.graph.apply(op, ...args.map((arg) => arg[end]))));
/** A condition that changes is not bounded, and `select` takes both of its branches. */
const unbounded: Rule = (x) => [x.graph.zero, x.graph.one];

/** Interval arithmetic (Moore 1966), without outward rounding: an error of that size moves no switch by more. */
const RULES: Readonly<Record<Exclude<Operation, ElementaryName>, Rule>> = {
  add: endByEnd,
  min: endByEnd,
  max: endByEnd,
  sub: ({ graph }, [a, b]) => [graph.sub(a[0], b[1]), graph.sub(a[1], b[0])],
  neg: ({ graph }, [a]) => [graph.neg(a[1]), graph.neg(a[0])],
  mul: (x, [a, b]) => (a === b ? x.corners("mul", x.size(a), x.size(a)) : x.corners("mul", a, b)),
  div: (x, [a, b]) => x.unless(x.holdsZero(b), x.corners("div", a, b)),
  pow: (x, [a, b]) => x.hull([...x.corners("pow", a, b), ...x.corners("pow", x.nearestZero(a), b)]),
  abs: (x, [a]) => x.size(a),
  sqrt: (x, [a], op) => monotone(x, [x.clipped(a, 0, Infinity)], op),
  floor: monotone,
  lookup: straight,
  lookupSlope: straight,
  select: ({ graph, hull }, [holds, a, b]) => {
    if (Number.isNaN(graph.constantValue(b[0]))) return a;
    if (holds[0] !== holds[1]) return hull([...a, ...b]);
    return [graph.select(holds[0], a[0], b[0]), graph.select(holds[0], a[1], b[1])];
  },
  less: unbounded,
  atMost: unbounded,
  equal: unbounded,
  bothZero: unbounded,
  and: unbounded,
  or: unbounded,
  not: unbounded,
};

const WAVES: Readonly<Partial<Record<Operation, Rule>>> = {
  sin: (x, [a], op) => x.wave(a, monotone(x, [a], op), 0.25),
  cos: (x, [a], op) => x.wave(a, monotone(x, [a], op), 0),
  tan: (x, [a], op) => x.unless(x.passes(a, Math.PI, 0.5), monotone(x, [a], op)),
};

const BY_FORM: Readonly<Record<Elementary["form"], Rule>> = {
  rising: monotone,
  falling: monotone,
  sigmoid: monotone,
  valley: (x, [a], op) => monotone(x, [x.size(a)], op),
  periodic: (x, args, op) => WAVES[op]?.(x, args, op) ?? [x.graph.constant(-Infinity), x.graph.constant(Infinity)],
};

function ruleOf(op: Operation): Rule {
  if (!isElementary(op)) return RULES[op];
  const { form, domain } = ELEMENTARY[op];
  return domain ? (x, [a]) => BY_FORM[form](x, [x.clipped(a, ...domain)], op) : BY_FORM[form];
}

/** Bounds each of `roots` while `variable` ranges over `range`. */
export function enclose(graph: Graph, roots: readonly Node[], variable: Node, range: Interval): Interval[] {
  const arithmetic = new IntervalArithmetic(graph);
  const bounds = new Map<Node, Interval>([[variable, range]]);
  for (const node of graph.reachable(roots, (part) => part === variable || graph.nodes[part].fixed)) {
    const { op, args, fixed } = graph.nodes[node];
    if (node === variable) continue;
    if (fixed || op === "input" || op === "constant") bounds.set(node, [node, node]);
    else {
      const given = args.map((arg) => bounds.get(arg) as Interval);
      const isPoint = given.every(([lowest, highest]) => lowest === highest);
      const point = isPoint ? graph.apply(op, ...given.map(([value]) => value)) : undefined;
      bounds.set(node, point === undefined ? ruleOf(op)(arithmetic, given, op) : [point, point]);
    }
  }
  return roots.map((root) => bounds.get(root) as Interval);
}

class IntervalArithmetic {
  constructor(readonly graph: Graph) {}

  readonly hull = (values: readonly Node[]): Interval => {
    const distinct = [...new Set(values)];
    const extreme = (op: "min" | "max"): Node => distinct.reduce((a, b) => this.graph.apply(op, a, b));
    return [extreme("min"), extreme("max")];
  };

  corners(op: Operation, a: Interval, b: Interval): Interval {
    return this.hull(a.flatMap((left) => b.map((right) => this.graph.apply(op, left, right))));
  }

  /** An interval that lies wholly outside is left there. */
  clipped([lowest, highest]: Interval, least: number, most: number): Interval {
    const { graph } = this;
    return [graph.apply("max", lowest, graph.constant(least)), graph.apply("min", highest, graph.constant(most))];
  }

  nearestZero([lowest, highest]: Interval): Interval {
    const { graph } = this;
    const nearest = graph.apply("max", lowest, graph.apply("min", highest, graph.zero));
    return [nearest, nearest];
  }

  size(a: Interval): Interval {
    const { graph } = this;
    return [graph.apply("abs", this.nearestZero(a)[0]), graph.apply("max", graph.neg(a[0]), a[1])];
  }

  holdsZero([lowest, highest]: Interval): Node {
    const { graph } = this;
    return graph.apply("and", graph.apply("less", lowest, graph.zero), graph.apply("less", graph.zero, highest));
  }

  /** Whether the interval holds `phase` of a period, give or take whole periods. */
  passes(a: Interval, period: number, phase: number): Node {
    const { graph } = this;
    const [first, last] = a.map((end) =>
      graph.apply("floor", graph.sub(graph.mul(end, graph.constant(1 / period)), graph.constant(phase))),
    );
    return graph.apply("less", first, last);
  }

  /** `ends` bounds a wave's values at the ends of `angle`. Its crest is at `phase` of a turn. */
  wave(angle: Interval, ends: Interval, phase: number): Interval {
    const { graph } = this;
    return [
      graph.select(this.passes(angle, 2 * Math.PI, phase + 0.5), graph.constant(-1), ends[0]),
      graph.select(this.passes(angle, 2 * Math.PI, phase), graph.one, ends[1]),
    ];
  }

  unless(hasPole: Node, [lowest, highest]: Interval): Interval {
    const { graph } = this;
    return [
      graph.select(hasPole, graph.constant(-Infinity), lowest),
      graph.select(hasPole, graph.constant(Infinity), highest),
    ];
  }
}
