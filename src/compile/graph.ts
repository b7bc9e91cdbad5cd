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

/** An expression graph in which equal subexpressions are one node. */
export class Graph {
  readonly nodes: NodeData[] = [];
  /** Those that `lookup` nodes read, by the number in their first argument. */
  readonly tables: Table[] = [];
  private readonly known = new Map<string | number, Node>();
  readonly zero: Node = this.constant(0);
  readonly one: Node = this.constant(1);

  constant(value: number): Node {
    return this.known.get(value) ?? this.create(value, "constant", [], value + 0, true, 0);
  }

  input(fixed = false): Node {
    return this.nodes.push({ op: "input", args: [], value: Number.NaN, fixed, depth: 0 }) - 1;
  }

  constantValue(node: Node): number | undefined {
    const { op, value } = this.nodes[node];
    return op === "constant" ? value : undefined;
  }

  /** Applies an operation as it stands; the named methods below also simplify. */
  apply(op: Operation, ...args: Node[]): Node {
    const key = `${op} ${args[0]} ${args[1]} ${args[2]}`;
    const known = this.known.get(key);
    if (known !== undefined) return known;
    const a = this.nodes[args[0]];
    const b = this.nodes[args[1] ?? args[0]];
    const c = this.nodes[args[2] ?? args[0]];
    if (a.op === "constant" && b.op === "constant" && OPERATIONS[op].isExact) {
      return this.constant(OPERATIONS[op].evaluate(a.value, b.value, c.value, this.tables));
    }
    const fixed = a.fixed && b.fixed && c.fixed;
    return this.create(key, op, args, Number.NaN, fixed, fixed ? 0 : 1 + Math.max(a.depth, b.depth, c.depth));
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
    const seen = new Set(roots);
    const found = [...seen];
    for (let i = 0; i < found.length; i++) {
      if (leaf?.(found[i])) continue;
      const { args } = this.nodes[found[i]];
      for (let j = 0; j < args.length; j++) if (seen.add(args[j]).size > found.length) found.push(args[j]);
    }
    return found.sort((a, b) => a - b);
  }

  private isNegation(node: Node): boolean {
    return this.nodes[node].op === "neg";
  }

  private create(
    key: string | number,
    op: NodeData["op"],
    args: Node[],
    value: number,
    fixed: boolean,
    depth: number,
  ): Node {
    const node = this.nodes.push({ op, args, value, fixed, depth }) - 1;
    this.known.set(key, node);
    return node;
  }
}
