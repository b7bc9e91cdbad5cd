import { type Comparison, childrenOf, type Expression } from "../model/expression.js";
import type { CheckedModel } from "../model/types.js";
import type { Graph, Node } from "./graph.js";

/** What the free symbols of an expression stand for. */
export interface Bindings {
  readonly time: Node;
  /** A state, control or parameter. Definitions are expanded by the lowering. */
  variable(name: string): Node;
  delayed(name: string, lag: Node): Node;
  /** May replace the two sides of an `if` condition. */
  compared?(left: Node, right: Node): readonly [Node, Node];
}

const HAVE_EDGES = ["sqrt", "log", "pow"];

interface Lowered {
  readonly node: Node;
  readonly quotients: readonly Node[];
}

/** Turns a model's syntax trees into graph nodes. */
export class Lowering {
  /** One condition for each quotient so far, which holds where 0/0 was taken as 0. */
  private zeroOverZero = new Set<Node>();
  private readonly definitions: Map<string, Expression>;
  private readonly lowered = new Map<string, Lowered>();
  private exactness = 0;
  private readonly stateDependent: Set<string>;

  constructor(
    private readonly graph: Graph,
    model: CheckedModel,
    private readonly bindings: Bindings,
  ) {
    this.definitions = new Map(model.definitions.map(({ name, value }) => [name, value]));
    this.stateDependent = new Set(model.states.map(({ name }) => name));
    for (const { name, value } of model.definitions) if (this.dependsOnState(value)) this.stateDependent.add(name);
  }

  lower(expression: Expression): Node {
    const { graph, bindings } = this;
    switch (expression.kind) {
      case "number":
        return graph.constant(expression.value);
      case "pi":
        return graph.constant(Math.PI);
      case "time":
        return bindings.time;
      case "name":
        return this.named(expression.name);
      case "delay":
        return bindings.delayed(expression.name, this.lower(expression.lag));
      case "negate":
        return graph.neg(this.lower(expression.operand));
      case "binary":
        return this.binary(expression);
      case "if":
        return this.choice(expression);
      case "call": {
        const { name } = expression;
        const args = expression.args.map((arg) => (HAVE_EDGES.includes(name) ? this.exactly(arg) : this.lower(arg)));
        if (name === "pow") return graph.pow(args[0], args[1]);
        if (name === "min" || name === "max") return args.reduce((a, b) => graph.apply(name, a, b));
        return graph.apply(name, args[0]);
      }
    }
  }

  /** The condition that 0/0 is taken as 0 somewhere in what was lowered since the last call. */
  takeZeroOverZero(): Node {
    const [first = this.graph.zero, ...others] = this.zeroOverZero;
    this.zeroOverZero.clear();
    return others.reduce((a, b) => this.graph.apply("or", a, b), first);
  }

  /** Without hoisted reciprocals: 49 * (1/49) is not 1, which matters at a threshold or the edge of a domain. */
  private exactly(expression: Expression): Node {
    this.exactness++;
    const node = this.lower(expression);
    this.exactness--;
    return node;
  }

  private named(name: string): Node {
    let known = this.lowered.get(name);
    if (!known) {
      const definition = this.definitions.get(name);
      known = definition ? this.apart(definition) : { node: this.bindings.variable(name), quotients: [] };
      this.lowered.set(name, known);
    }
    for (const quotient of known.quotients) this.zeroOverZero.add(quotient);
    return known.node;
  }

  /** Lowers an expression, keeping its quotients out of `zeroOverZero`. */
  private apart(expression: Expression): Lowered {
    const outer = this.zeroOverZero;
    this.zeroOverZero = new Set();
    const lowered = { node: this.lower(expression), quotients: [...this.zeroOverZero] };
    this.zeroOverZero = outer;
    return lowered;
  }

  private choice({ condition, whenTrue, whenFalse }: Extract<Expression, { kind: "if" }>): Node {
    const { graph } = this;
    const sides = [this.exactly(condition.left), this.exactly(condition.right)] as const;
    const [a, b] = this.bindings.compared?.(...sides) ?? sides;
    const holds = this.comparison(condition.operator, a, b);
    const [yes, no] = [whenTrue, whenFalse].map((branch, i) => {
      const { node, quotients } = this.apart(branch);
      const taken = i === 0 ? holds : graph.apply("not", holds);
      for (const quotient of quotients) this.zeroOverZero.add(graph.apply("and", taken, quotient));
      return node;
    });
    // A comparison with NaN is false, which would hide it.
    const isOrdered = graph.apply("or", graph.apply("less", a, b), graph.apply("atMost", b, a));
    return graph.select(isOrdered, graph.select(holds, yes, no), graph.constant(Number.NaN));
  }

  private binary({ operator, left, right }: Extract<Expression, { kind: "binary" }>): Node {
    const { graph } = this;
    const a =
      operator === "^" && !(right.kind === "number" && Number.isInteger(right.value))
        ? this.exactly(left)
        : this.lower(left);
    const b = this.lower(right);
    if (operator === "+") return graph.add(a, b);
    if (operator === "-") return graph.sub(a, b);
    if (operator === "*") return graph.mul(a, b);
    if (operator === "^") return graph.pow(a, b);
    if (this.exactness > 0 && graph.nodes[b].fixed) return graph.apply("div", a, b);
    if (graph.constantValue(a) || !this.dependsOnState(right)) return graph.div(a, b);
    const extinct = graph.apply("bothZero", a, b);
    this.zeroOverZero.add(extinct);
    return graph.select(extinct, graph.zero, graph.div(a, b));
  }

  private comparison(operator: Comparison["operator"], a: Node, b: Node): Node {
    const { graph } = this;
    if (operator === "<") return graph.apply("less", a, b);
    if (operator === ">") return graph.apply("less", b, a);
    if (operator === "<=") return graph.apply("atMost", a, b);
    if (operator === ">=") return graph.apply("atMost", b, a);
    const equal = graph.apply("equal", a, b);
    return operator === "=" ? equal : graph.apply("not", equal);
  }

  private dependsOnState(expression: Expression): boolean {
    if (expression.kind === "name" || expression.kind === "delay") return this.stateDependent.has(expression.name);
    return childrenOf(expression).some((child) => this.dependsOnState(child));
  }
}
