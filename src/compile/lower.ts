import { type Comparison, type Condition, childrenOf, type Expression, isJunction } from "../model/expression.js";
import { ELEMENTARY, isElementary } from "../model/functions.js";
import type { CheckedInput, CheckedModel } from "../model/types.js";
import type { Graph, Node } from "./graph.js";
import { tableOf } from "./tables.js";

/** What the free symbols of an expression stand for. */
export interface Bindings {
  readonly time: Node;
  /** A state, control or parameter. Definitions are expanded by the lowering. */
  variable(name: string): Node;
  delayed(name: string, lag: Node): Node;
  /** May replace the two sides of a comparison. `sign` and `heaviside` are comparisons too. */
  compared?(left: Node, right: Node): readonly [Node, Node];
  /** May replace the argument of `floor`, on which `ceil`, `round` and `mod` are built. */
  floored?(argument: Node): Node;
  /** A time inside the current step, which picks the piece of each input's table. Default `time`. */
  readonly within?: Node;
}

/** Where a condition holds, and where it can be told: a comparison with NaN is false, which would hide the NaN. */
interface Verdict {
  readonly holds: Node;
  readonly isKnown: Node;
}

interface Lowered {
  readonly node: Node;
  readonly quotients: readonly Node[];
}

/** Turns a model's syntax trees into graph nodes. */
export class Lowering {
  /** One condition for each quotient so far, which holds where 0/0 was taken as 0. */
  private zeroOverZero = new Set<Node>();
  private readonly definitions: Map<string, Expression>;
  private readonly inputs: Map<string, CheckedInput>;
  private readonly lowered = new Map<string, Lowered>();
  private exactness = 0;
  private readonly stateDependent: Set<string>;

  constructor(
    private readonly graph: Graph,
    model: CheckedModel,
    private readonly bindings: Bindings,
  ) {
    this.definitions = new Map(model.definitions.map(({ name, value }) => [name, value]));
    this.inputs = new Map(model.inputs.map((input) => [input.name, input]));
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
      case "input": {
        const table = tableOf(this.inputs.get(expression.name) as CheckedInput);
        return graph.lookup(table, bindings.time, bindings.within ?? bindings.time);
      }
      case "delay":
        return bindings.delayed(expression.name, this.lower(expression.lag));
      case "negate":
        return graph.neg(this.lower(expression.operand));
      case "binary":
        return this.binary(expression);
      case "if":
        return this.choice(expression);
      case "call":
        return this.call(expression);
    }
  }

  /** The mask of the lanes on which a condition holds. */
  condition(condition: Condition): Node {
    return this.verdict(condition).holds;
  }

  /** The condition that 0/0 is taken as 0 somewhere in what was lowered since the last call. */
  takeZeroOverZero(): Node {
    const [first = this.graph.zero, ...others] = this.zeroOverZero;
    this.zeroOverZero.clear();
    return others.reduce((a, b) => this.graph.apply("or", a, b), first);
  }

  /** Without hoisted reciprocals: 49 * (1/49) is not 1, which matters at a threshold or the edge of a domain. */
  exactly(expression: Expression): Node {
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

  private call({ name, args }: Extract<Expression, { kind: "call" }>): Node {
    const { graph } = this;
    const [x, y] = args;
    if (isElementary(name)) return graph.apply(name, ELEMENTARY[name].domain ? this.exactly(x) : this.lower(x));
    switch (name) {
      case "sqrt":
        return graph.apply("sqrt", this.exactly(x));
      case "pow":
        return graph.pow(this.exactly(x), this.exactly(y));
      case "abs":
        return graph.apply("abs", this.lower(x));
      case "min":
      case "max":
        return args.map((arg) => this.lower(arg)).reduce((a, b) => graph.apply(name, a, b));
      case "floor":
        return this.floor(this.exactly(x));
      case "ceil":
        return graph.neg(this.floor(graph.neg(this.exactly(x))));
      case "round":
        return this.floor(graph.add(this.exactly(x), graph.constant(0.5)));
      case "mod": {
        const [a, b] = [this.exactly(x), this.exactly(y)];
        return graph.sub(a, graph.mul(b, this.floor(graph.apply("div", a, b))));
      }
      case "heaviside":
        return this.pick(this.compare(">=", this.exactly(x), graph.zero), graph.one, graph.zero);
      case "sign": {
        const value = this.exactly(x);
        const otherwise = graph.select(this.compare("<", value, graph.zero).holds, graph.constant(-1), graph.zero);
        return this.pick(this.compare(">", value, graph.zero), graph.one, otherwise);
      }
    }
  }

  private floor(argument: Node): Node {
    return this.graph.apply("floor", this.bindings.floored?.(argument) ?? argument);
  }

  private choice({ condition, whenTrue, whenFalse }: Extract<Expression, { kind: "if" }>): Node {
    const { graph } = this;
    const verdict = this.verdict(condition);
    const [yes, no] = [whenTrue, whenFalse].map((branch, i) => {
      const { node, quotients } = this.apart(branch);
      const taken = i === 0 ? verdict.holds : graph.apply("not", verdict.holds);
      for (const quotient of quotients) this.zeroOverZero.add(graph.apply("and", taken, quotient));
      return node;
    });
    return this.pick(verdict, yes, no);
  }

  private pick({ holds, isKnown }: Verdict, yes: Node, no: Node): Node {
    const { graph } = this;
    return graph.select(isKnown, graph.select(holds, yes, no), graph.constant(Number.NaN));
  }

  /** The left side of `and` or `or` guards the right, as in `x > 0 and log(x) < 1`. */
  private verdict(condition: Condition): Verdict {
    const { graph } = this;
    if (!isJunction(condition)) {
      return this.compare(condition.operator, this.exactly(condition.left), this.exactly(condition.right));
    }
    const [left, right] = [this.verdict(condition.left), this.verdict(condition.right)];
    const settles = condition.operator === "or" ? left.holds : graph.apply("not", left.holds);
    return {
      holds: graph.apply(condition.operator, left.holds, right.holds),
      isKnown: graph.apply("and", left.isKnown, graph.apply("or", settles, right.isKnown)),
    };
  }

  private compare(operator: Comparison["operator"], left: Node, right: Node): Verdict {
    const { graph } = this;
    const [a, b] = this.bindings.compared?.(left, right) ?? [left, right];
    const holds = this.comparison(operator, a, b);
    return { holds, isKnown: graph.apply("or", graph.apply("less", a, b), graph.apply("atMost", b, a)) };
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
