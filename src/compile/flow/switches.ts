import { Switch } from "../../layout/flow.js";
import { ELEMENTARY, isElementary, turnsAtZero } from "../../model/functions.js";
import { rootOf } from "../dependence.js";
import type { Graph, Node } from "../graph.js";

/** See src/layout/flow.ts. */
export interface Located {
  readonly level: Node;
  readonly mode: Node;
  /** `Switch` flags. */
  kind: number;
}

/** What a node changes with. One that changes with neither time nor the state is steady within a step. */
const [TIME, STATE, GUARD] = [1, 2, 4];

/** Finds a model's comparisons, corners and whole parts, and rewrites its expressions to read their modes. */
export class Switches {
  readonly clocks: Located[] = [];
  readonly guards: Located[] = [];
  private readonly bySign = new Map<Node, Located>();
  private readonly byWhole = new Map<Node, Located>();
  private readonly reliance = new Map<Node, number>();
  private readonly leaves = new Set<Node>();

  /** Any input that is not declared `steady` is taken to change with the state. */
  constructor(
    private readonly graph: Graph,
    readonly time: Node,
  ) {
    this.declareSmoothInTime(time);
  }

  declareSteady(input: Node): void {
    this.reliance.set(input, 0);
  }

  /** Such a node is not looked into. */
  declareSmoothInTime(node: Node): void {
    this.reliance.set(node, TIME);
    this.leaves.add(node);
  }

  isSteady(node: Node): boolean {
    return (this.relianceOf(node) & (TIME | STATE)) === 0;
  }

  /** Rewrites `roots` and adds the switches in them. */
  locate(roots: readonly Node[]): Node[] {
    return this.rewrite(roots, true);
  }

  /** Rewrites `roots` with the switches found so far. Any other is decided on the spot. */
  follow(roots: readonly Node[]): Node[] {
    return this.rewrite(roots, false);
  }

  /** Adds a clock at which only the sign of `level` changes, if that depends on time alone. */
  mark(level: Node, kind = 0): void {
    if (this.relianceOf(level) === TIME) this.signOf(level, this.graph.zero, kind, true);
  }

  /**
   * Adds clocks at the times about which a smooth function of time can hide a narrow pulse: the crests of a wave, the
   * zero of a square, the middle of a sigmoid. A step that ends there sees the pulse, however narrow it is.
   */
  markPulses(roots: readonly Node[]): void {
    const { graph } = this;
    const turns = (angle: Node, offset: number): void => {
      const level = graph.add(graph.mul(angle, graph.constant(1 / Math.PI)), graph.constant(offset));
      this.wholeOf(level, 0, true);
    };
    for (const node of this.partsOf(roots)) {
      const { op, args } = graph.nodes[node];
      if (this.leaves.has(node) || op === "input") continue;
      const [a, b] = args;
      if (op === "div") this.mark(b);
      if (this.relianceOf(node) !== TIME) continue;
      if (op === "sin" || op === "tan") turns(a, 0.5);
      else if (op === "cos") turns(a, 0);
      else if (op === "exp" && rootOf(graph, a, this.time) !== undefined) this.mark(graph.add(a, graph.one));
      else if (turnsAtZero(op) || op === "pow") this.mark(a);
      else if (op === "mul" && a === b && !this.isSquare(a)) this.mark(a);
    }
  }

  private isSquare(node: Node): boolean {
    const { op, args } = this.graph.nodes[node];
    return op === "mul" && args[0] === args[1];
  }

  /** What `roots` need and is not fixed, in evaluation order. */
  private partsOf(roots: readonly Node[]): Node[] {
    const { nodes } = this.graph;
    return this.graph
      .reachable(roots, (node) => nodes[node].fixed || this.leaves.has(node))
      .filter((node) => !nodes[node].fixed);
  }

  private rewrite(roots: readonly Node[], adds: boolean): Node[] {
    const { graph } = this;
    const rewritten = new Map<Node, Node>();
    const edged = new Set<Node>();
    const now = (node: Node): Node => rewritten.get(node) ?? node;
    for (const node of this.partsOf(roots)) {
      const { op, args } = graph.nodes[node];
      if (op === "input" || op === "constant" || this.leaves.has(node)) continue;
      const hasEdge = op === "sqrt" || op === "pow" || (isElementary(op) && ELEMENTARY[op].domain);
      if (hasEdge || args.some((arg) => edged.has(arg))) edged.add(node);
      const sides = this.sidesOfNumberTest(node)?.map(now);
      const own = sides
        ? graph.apply("or", graph.apply("less", sides[0], sides[1]), graph.apply("atMost", sides[1], sides[0]))
        : (this.frozen(node, args.map(now), adds) ?? graph.apply(op, ...args.map(now)));
      rewritten.set(node, own);
    }
    // A step that passes a switch carries its branch on beyond it, where a root or a logarithm may have no value.
    return roots.map((root) => {
      const own = now(root);
      return own === root || !edged.has(root) || this.isCondition(root)
        ? own
        : graph.select(graph.apply("equal", own, own), own, root);
    });
  }

  private isCondition(node: Node): boolean {
    return ["less", "atMost", "equal", "bothZero", "and", "or", "not"].includes(this.graph.nodes[node].op);
  }

  /** `a < b or b <= a` is how a lowering asks whether both are numbers, and must not read a mode. */
  private sidesOfNumberTest(node: Node): readonly Node[] | undefined {
    const { op, args } = this.graph.nodes[node];
    if (op !== "or") return undefined;
    const [first, second] = args.map((arg) => this.graph.nodes[arg]);
    const isTest = first.op === "less" && second.op === "atMost";
    return isTest && first.args[0] === second.args[1] && first.args[1] === second.args[0] ? first.args : undefined;
  }

  private frozen(node: Node, [a, b]: readonly Node[], adds: boolean): Node | undefined {
    const { graph } = this;
    const { op } = graph.nodes[node];
    const { zero } = graph;
    if (op === "floor") return this.wholeOf(a, Switch.Jump, adds);
    if (op === "less" || op === "atMost") {
      const sign = this.signOf(a, b, Switch.Jump, adds);
      return sign === undefined ? sign : graph.apply(op, sign, zero);
    }
    if (op !== "abs" && op !== "min" && op !== "max") return undefined;
    const sign = this.signOf(a, b ?? zero, Switch.Corner, adds);
    if (sign === undefined) return undefined;
    const isBelow = graph.apply("less", sign, zero);
    const chosen =
      op === "abs"
        ? graph.select(isBelow, graph.neg(a), a)
        : op === "min"
          ? graph.select(isBelow, a, b)
          : graph.select(isBelow, b, a);
    // The side that is not chosen must not hide a NaN.
    if (op === "abs") return chosen;
    const difference = graph.sub(a, b);
    return graph.select(graph.apply("equal", difference, difference), chosen, graph.constant(Number.NaN));
  }

  /** A node with the sign of `a - b`. The same threshold is one switch, whichever way round it is written. */
  private signOf(a: Node, b: Node, kind: number, adds: boolean): Node | undefined {
    const { graph } = this;
    const level = graph.sub(a, b);
    const reversed = this.bySign.get(graph.sub(b, a));
    const found = reversed ?? this.bySign.get(level);
    if (!found && (!adds || this.isSteady(level))) return undefined;
    const own = found ?? this.add(this.bySign, level, 0);
    if (adds) own.kind |= kind;
    return reversed ? graph.neg(own.mode) : own.mode;
  }

  private wholeOf(level: Node, kind: number, adds: boolean): Node | undefined {
    const found = this.byWhole.get(level);
    if (!found && (!adds || this.isSteady(level))) return undefined;
    const own = found ?? this.add(this.byWhole, level, Switch.Whole);
    if (adds) own.kind |= kind;
    return own.mode;
  }

  private add(known: Map<Node, Located>, level: Node, kind: number): Located {
    const isClock = this.relianceOf(level) === TIME;
    const located = { level, kind, mode: this.graph.input() };
    this.reliance.set(located.mode, isClock ? 0 : GUARD);
    known.set(level, located);
    (isClock ? this.clocks : this.guards).push(located);
    return located;
  }

  private relianceOf(root: Node): number {
    const { graph, reliance } = this;
    const isKnown = (node: Node): boolean => graph.nodes[node].fixed || reliance.has(node);
    for (const node of isKnown(root) ? [] : graph.reachable([root], isKnown)) {
      if (isKnown(node)) continue;
      const { op, args } = graph.nodes[node];
      const relevant = op === "select" && Number.isNaN(graph.constantValue(args[2])) ? [args[1]] : args;
      reliance.set(node, op === "input" ? STATE : relevant.reduce((flags, arg) => flags | (reliance.get(arg) ?? 0), 0));
    }
    return reliance.get(root) ?? 0;
  }
}
