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

/** Turns a model's syntax trees into graph nodes. */
export class Lowering {
  /** One condition for each quotient so far, which holds where 0/0 was taken as 0. */
  readonly zeroOverZero = new Set<Node>();
  private readonly definitions: Map<string, Expression>;
  private readonly lowered = new Map<string, Node>();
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
        return graph.select(
          this.condition(expression.condition),
          this.lower(expression.whenTrue),
          this.lower(expression.whenFalse),
        );
      case "call": {
        const { name } = expression;
        const args = expression.args.map((arg) => this.lower(arg));
        if (name === "pow") return graph.pow(args[0], args[1]);
        if (name === "min" || name === "max") return args.reduce((a, b) => graph.apply(name, a, b));
        return graph.apply(name, args[0]);
      }
    }
  }

  private named(name: string): Node {
    let node = this.lowered.get(name);
    if (node === undefined) {
      const definition = this.definitions.get(name);
      node = definition ? this.lower(definition) : this.bindings.variable(name);
      this.lowered.set(name, node);
    }
    return node;
  }

  private binary({ operator, left, right }: Extract<Expression, { kind: "binary" }>): Node {
    const { graph } = this;
    const a = this.lower(left);
    const b = this.lower(right);
    if (operator === "+") return graph.add(a, b);
    if (operator === "-") return graph.sub(a, b);
    if (operator === "*") return graph.mul(a, b);
    if (operator === "^") return graph.pow(a, b);
    if (graph.constantValue(a) || !this.dependsOnState(right)) return graph.div(a, b);
    const extinct = graph.apply("bothZero", a, b);
    this.zeroOverZero.add(extinct);
    return graph.select(extinct, graph.zero, graph.div(a, b));
  }

  private condition({ operator, left, right }: Comparison): Node {
    const { graph } = this;
    const sides = [this.lower(left), this.lower(right)] as const;
    const [a, b] = this.bindings.compared?.(...sides) ?? sides;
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
