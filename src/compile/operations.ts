// The one table of what a graph can do: each operation's meaning, its wasm and its derivative.
import { type Algebra, ELEMENTARY, type ElementaryName } from "../model/functions.js";
import { simd, vectorConstant } from "./encoding.js";
import type { Graph, Node } from "./graph.js";
import { slopeIn, type Table, valueIn } from "./tables.js";

/** A term of an adjoint that counts only where `when` holds (everywhere, if it is absent). */
export interface Term {
  readonly value: Node;
  readonly when?: Node;
}

/** A node `y` with its arguments, and `seed`, its adjoint. The rule is asked about the argument at `position`. */
interface Link {
  readonly graph: Graph;
  readonly y: Node;
  readonly a: Node;
  readonly b: Node;
  readonly c: Node;
  readonly position: number;
  readonly seed: Node;
}

export interface OperationData {
  /** Conditions are 1 or 0 here, and lane masks in wasm. */
  readonly evaluate: (a: number, b: number, c: number, tables: readonly Table[]) => number;
  /** Its instructions, or the module of assembly/ that exports a routine of the same name. */
  readonly wasm: readonly number[] | "math" | "inputs";
  /** What `seed` passes to an argument. Null if the value changes only by jumps. */
  readonly chain: ((link: Link) => Term) | null;
  /** Correctly rounded, so that folding constants does not depend on the engine's `Math`. */
  readonly isExact?: true;
}

const times = ({ graph, seed }: Link, factor: Node): Term => ({ value: graph.mul(seed, factor) });

const branch = ({ graph, seed }: Link, condition: Node, taken: boolean): Term => ({
  value: seed,
  when: taken ? condition : graph.apply("not", condition),
});

const exact = (evaluate: OperationData["evaluate"], opcode: number, chain: OperationData["chain"]): OperationData => ({
  evaluate,
  wasm: simd(opcode),
  chain,
  isExact: true,
});

const condition = (test: (a: number, b: number) => unknown, ...wasm: number[]): OperationData => ({
  evaluate: (a, b) => (test(a, b) ? 1 : 0),
  wasm,
  chain: null,
});

type Arithmetic = "add" | "sub" | "neg" | "mul" | "div" | "sqrt" | "pow";
type Kinked = "abs" | "min" | "max";
type Logical = "less" | "atMost" | "equal" | "bothZero" | "and" | "or" | "not";
type Primitive = Arithmetic | Kinked | Logical | "select" | "floor" | "lookup" | "lookupSlope";

export type Operation = Primitive | ElementaryName;

const PRIMITIVES: Readonly<Record<Primitive, OperationData>> = {
  add: exact(
    (a, b) => a + b,
    0xf0,
    ({ seed }) => ({ value: seed }),
  ),
  sub: exact(
    (a, b) => a - b,
    0xf1,
    ({ graph, seed, position }) => ({ value: position === 0 ? seed : graph.neg(seed) }),
  ),
  neg: exact(
    (a) => -a,
    0xed,
    ({ graph, seed }) => ({ value: graph.neg(seed) }),
  ),
  mul: exact(
    (a, b) => a * b,
    0xf2,
    (link) => times(link, link.position === 0 ? link.b : link.a),
  ),
  div: exact(
    (a, b) => a / b,
    0xf3,
    ({ graph, seed, y, b, position }) => ({
      value: position === 0 ? graph.div(seed, b) : graph.neg(graph.mul(graph.div(seed, b), y)),
    }),
  ),
  // A zero seed stays zero where the slope is infinite, as on a step of no length.
  sqrt: exact(Math.sqrt, 0xef, ({ graph, seed, y }) => ({
    value: graph.div(graph.mul(seed, graph.constant(0.5)), y),
    when: graph.apply("not", graph.apply("bothZero", seed, y)),
  })),
  pow: { evaluate: (a, b) => (a === 1 ? 1 : a ** b), wasm: "math", chain: powerRule },
  abs: exact(Math.abs, 0xec, ({ graph, seed, a }) => ({
    value: graph.select(graph.apply("less", a, graph.zero), graph.neg(seed), seed),
  })),
  min: exact(
    (a, b) => Math.min(a, b),
    0xf4,
    (link) => branch(link, link.graph.apply("atMost", link.a, link.b), link.position === 0),
  ),
  max: exact(
    (a, b) => Math.max(a, b),
    0xf5,
    (link) => branch(link, link.graph.apply("atMost", link.b, link.a), link.position === 0),
  ),
  floor: exact(Math.floor, 0x75, null),
  less: condition((a, b) => a < b, ...simd(0x49)),
  atMost: condition((a, b) => a <= b, ...simd(0x4b)),
  equal: condition((a, b) => a === b, ...simd(0x47)),
  bothZero: condition((a, b) => a === 0 && b === 0, ...simd(0x50), ...vectorConstant(0), ...simd(0x47)),
  and: condition((a, b) => a && b, ...simd(0x4e)),
  or: condition((a, b) => a || b, ...simd(0x50)),
  not: condition((a) => !a, ...simd(0x4d)),
  select: {
    evaluate: (holds, a, b) => (holds ? a : b),
    wasm: simd(0x52),
    chain: (link) => branch(link, link.a, link.position === 1),
  },
  /** A table's value at a time. `within` picks the piece, which settles the side of a jump. */
  lookup: {
    evaluate: (table, time, within, tables) => valueIn(tables[table], time, within),
    wasm: "inputs",
    chain: (link) =>
      link.position === 1 ? times(link, link.graph.apply("lookupSlope", link.a, link.c)) : { value: link.graph.zero },
  },
  lookupSlope: { evaluate: (table, within, _, tables) => slopeIn(tables[table], within), wasm: "inputs", chain: null },
};

export const OPERATIONS = {
  ...PRIMITIVES,
  ...Object.fromEntries(Object.keys(ELEMENTARY).map((name) => [name, elementary(name as ElementaryName)])),
} as Readonly<Record<Operation, OperationData>>;

function elementary(name: ElementaryName): OperationData {
  const chain = (link: Link): Term => {
    const { graph, seed } = link;
    const slope = slopeOf(graph, name, link.a, link.y);
    const { op, args } = graph.nodes[slope];
    // A reciprocal could overflow where the quotient does not.
    return op === "div" && args[0] === graph.one ? { value: graph.div(seed, args[1]) } : times(link, slope);
  };
  return { evaluate: ELEMENTARY[name].evaluate, wasm: "math", chain };
}

/** The derivative of an elementary function at `x`, where its value is `y`. */
export function slopeOf(graph: Graph, name: ElementaryName, x: Node, y: Node): Node {
  const algebra: Algebra<Node> = {
    number: (value) => graph.constant(value),
    add: (a, b) => graph.add(a, b),
    sub: (a, b) => graph.sub(a, b),
    mul: (a, b) => graph.mul(a, b),
    div: (a, b) => graph.div(a, b),
    sqrt: (a) => graph.apply("sqrt", a),
    call: (other, a) => graph.apply(other, a),
  };
  return ELEMENTARY[name].slope(algebra, x, y);
}

/** Both partials have removable singularities at a zero base. */
function powerRule(link: Link): Term {
  const { graph, y, a, b } = link;
  const isBase = link.position === 0;
  const vanishes = graph.apply("equal", isBase ? b : y, graph.zero);
  const partial = isBase ? graph.mul(b, graph.pow(a, graph.sub(b, graph.one))) : graph.mul(y, graph.apply("log", a));
  return times(link, isBase && graph.constantValue(b) ? partial : graph.select(vanishes, graph.zero, partial));
}
