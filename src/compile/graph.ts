import { NodeTable } from "./node-table.js";
import { OPERATIONS, type Operation } from "./operations.js";
import type { Table } from "./tables.js";

/** An index into a graph. A node's arguments always have smaller indices, so index order is evaluation order. */
export type Node = number;

export interface NodeData {
  readonly op: Operation | "constant" | "input";
  readonly args: readonly Node[];
  /** Of a constant. */
  readonly value: number;
  /** True if the node keeps one value for a whole run, so that it can be hoisted out of the time loop. */
  readonly fixed: boolean;
  /** The longest chain of operations below the node, of those that are not fixed. */
  readonly depth: number;
}

const LONGEST_POWER_CHAIN = 16;
const NO_ARGUMENTS: readonly Node[] = [];
const OPERATION_NUMBERS = new Map(Object.keys(OPERATIONS).map((op, number) => [op, number]));

/** An expression graph in which equal subexpressions are one node. */
export class Graph {
  readonly nodes: NodeData[] = [];
  /** Those that `lookup` nodes read, by the number in their first argument. */
  readonly tables: Table[] = [];
  private readonly constants = new Map<number, Node>();
  private readonly applications = new NodeTable();
  /** All zero, between calls of `reachable`. */
  private marks?: Uint8Array;
  readonly zero: Node = this.constant(0);
  readonly one: Node = this.constant(1);

  constant(value: number): Node {
    const node = this.constants.get(value) ?? this.create("constant", NO_ARGUMENTS, value + 0, true, 0);
    this.constants.set(value, node);
    return node;
  }

  input(fixed = false): Node {
    return this.create("input", NO_ARGUMENTS, Number.NaN, fixed, 0);
  }

  constantValue(node: Node): number | undefined {
    const { op, value } = this.nodes[node];
    return op === "constant" ? value : undefined;
  }

  /** Applies an operation as it stands; the named methods below also simplify. */
  apply(op: Operation, ...args: Node[]): Node {
    const { 0: first, 1: second = first, 2: third = first } = args;
    const number = OPERATION_NUMBERS.get(op) as number;
    const known = this.applications.get(number, first, second, third);
    if (known !== undefined) return known;
    const a = this.nodes[first];
    const b = this.nodes[second];
    const c = this.nodes[third];
    if (a.op === "constant" && b.op === "constant" && OPERATIONS[op].isExact) {
      return this.constant(OPERATIONS[op].evaluate(a.value, b.value, c.value, this.tables));
    }
    const fixed = a.fixed && b.fixed && c.fixed;
    const node = this.create(op, args, Number.NaN, fixed, fixed ? 0 : 1 + Math.max(a.depth, b.depth, c.depth));
    this.applications.add(number, first, second, third, node);
    return node;
  }

  add(a: Node, b: Node): Node {
    if (a === this.zero) return b;
    if (b === this.zero) return a;
    if (this.isNegation(b)) return this.sub(a, this.neg(b));
    if (this.isNegation(a)) return this.sub(b, this.neg(a));
    return this.apply("add", Math.min(a, b), Math.max(a, b));
  }

  sub(a: Node, b: Node): Node {
    if (b === this.zero) return a;
    if (a === this.zero) return this.neg(b);
    if (this.isNegation(b)) return this.add(a, this.neg(b));
    return this.apply("sub", a, b);
  }

  neg(a: Node): Node {
    return this.isNegation(a) ? this.nodes[a].args[0] : this.apply("neg", a);
  }

  mul(a: Node, b: Node): Node {
    if (a === this.one) return b;
    if (b === this.one) return a;
    // Signs move outwards, where a sum absorbs them.
    if (this.isNegation(a)) return this.neg(this.mul(this.neg(a), b));
    if (this.isNegation(b)) return this.neg(this.mul(a, this.neg(b)));
    return this.apply("mul", Math.min(a, b), Math.max(a, b));
  }

  div(a: Node, b: Node): Node {
    if (b === this.one) return a;
    // The reciprocal is hoisted, which leaves a product in the time loop.
    if (this.nodes[b].fixed && !this.nodes[a].fixed) return this.mul(a, this.apply("div", this.one, b));
    return this.apply("div", a, b);
  }

  pow(base: Node, exponent: Node): Node {
    const power = this.constantValue(exponent);
    if (power === 0.5) return this.apply("sqrt", base);
    if (power === undefined || !Number.isInteger(power) || Math.abs(power) > LONGEST_POWER_CHAIN) {
      return this.apply("pow", base, exponent);
    }
    if (power < 0) return this.div(this.one, this.pow(base, this.constant(-power)));
    if (power === 0) return this.one;
    const half = this.pow(base, this.constant(power >> 1));
    return this.mul(this.mul(half, half), power % 2 === 1 ? base : this.one);
  }

  select(condition: Node, whenTrue: Node, whenFalse: Node): Node {
    return whenTrue === whenFalse ? whenTrue : this.apply("select", condition, whenTrue, whenFalse);
  }

  /** The table's value at `time`, on the piece that holds the time `within`. */
  lookup(table: Table, time: Node, within: Node): Node {
    if (!this.tables.includes(table)) this.tables.push(table);
    // A step's value depends on its piece alone.
    return this.apply("lookup", this.constant(this.tables.indexOf(table)), table.isStep ? within : time, within);
  }

  /** The nodes that `roots` need, in evaluation order. The arguments of a node that is a `leaf` are not followed. */
  reachable(roots: Iterable<Node>, leaf?: (node: Node) => boolean): Node[] {
    // The marks are borrowed, so that a small search in a large graph stays cheap and `leaf` may search too.
    const size = this.nodes.length;
    const marks = this.marks && this.marks.length >= size ? this.marks : new Uint8Array(2 * size);
    this.marks = undefined;
    const found: Node[] = [];
    const meet = (node: Node): void => {
      if (marks[node] === 0) found.push(node);
      marks[node] = 1;
    };
    for (const root of roots) meet(root);
    for (let i = 0; i < found.length; i++) if (!leaf?.(found[i])) this.nodes[found[i]].args.forEach(meet);
    new Int32Array(found).sort().forEach((node, i) => {
      marks[node] = 0;
      found[i] = node;
    });
    this.marks = marks;
    return found;
  }

  private isNegation(node: Node): boolean {
    return this.nodes[node].op === "neg";
  }

  private create(op: NodeData["op"], args: readonly Node[], value: number, fixed: boolean, depth: number): Node {
    return this.nodes.push({ op, args, value, fixed, depth }) - 1;
  }
}
