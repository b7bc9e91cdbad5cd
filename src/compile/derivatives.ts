import type { Graph, Node } from "./graph.js";

/** A term of an adjoint that counts only where `when` holds (everywhere, if it is absent). */
interface Term {
  readonly value: Node;
  readonly when?: Node;
}

const CONDITIONS = new Set(["less", "atMost", "equal", "bothZero", "and", "or", "not"]);

/**
 * Reverse mode: the derivative of the sum of `weights[i] * outputs[i]`, weights held constant, by each of `variables`.
 * A variable may be an inner node, which is then treated as independent.
 *
 * Terms carry the condition of the branch that they came through, and are masked only where branches meet.
 * Masking the seed would not do: in a branch that is not taken, 0 times an infinite partial is NaN.
 */
export function pullBack(
  graph: Graph,
  outputs: readonly Node[],
  weights: readonly Node[],
  variables: readonly Node[],
): Node[] {
  const independent = new Set(variables);
  const order = graph.reachable(outputs, (node) => independent.has(node));
  const active = new Set(variables);
  // Callbacks and indices rather than iterators, which are slow in the one cold run that most models get.
  order.forEach((node) => {
    const { op, args } = graph.nodes[node];
    if (!CONDITIONS.has(op) && args.some(active.has, active)) active.add(node);
  });

  const terms = new Map<Node, Term[]>();
  const contribute = (node: Node, term: Term): void => {
    if (term.value === graph.zero) return;
    if (!terms.get(node)?.push(term)) terms.set(node, [term]);
  };
  outputs.forEach((output, i) => {
    if (active.has(output)) contribute(output, { value: weights[i] });
  });

  for (let i = order.length - 1; i >= 0; i--) {
    const node = order[i];
    const received = terms.get(node);
    if (!received || independent.has(node)) continue;
    const { value, when } = total(graph, received);
    const { args } = graph.nodes[node];
    for (let position = 0; position < args.length; position++) {
      if (!active.has(args[position])) continue;
      const term = chainRule(graph, node, position, value);
      contribute(args[position], { value: term.value, when: both(graph, when, term.when) });
    }
  }
  return variables.map((variable) => masked(graph, total(graph, terms.get(variable) ?? [])));
}

/** The partial derivatives of `output`. One that is identically zero is `graph.zero`. */
export function gradient(graph: Graph, output: Node, variables: readonly Node[]): Node[] {
  return pullBack(graph, [output], [graph.one], variables);
}

function masked(graph: Graph, { value, when }: Term): Node {
  if (when === undefined) return value;
  const { op, args } = graph.nodes[when];
  return op === "not" ? graph.select(args[0], graph.zero, value) : graph.select(when, value, graph.zero);
}

/** Two negations become one, which `masked` then has for nothing. */
function both(graph: Graph, a: Node | undefined, b: Node | undefined): Node | undefined {
  if (a === undefined || b === undefined) return a ?? b;
  const [first, second] = [graph.nodes[a], graph.nodes[b]];
  if (first.op !== "not" || second.op !== "not") return graph.apply("and", a, b);
  return graph.apply("not", graph.apply("or", first.args[0], second.args[0]));
}

function total(graph: Graph, terms: readonly Term[]): Term {
  if (terms.length <= 1) return terms[0] ?? { value: graph.zero };
  const byCondition = new Map<Node | undefined, Node>();
  for (const { value, when } of terms) byCondition.set(when, graph.add(byCondition.get(when) ?? graph.zero, value));
  const groups = [...byCondition].map(([when, value]): Term => ({ value, when }));
  return groups.reduce((a, b) => ({
    value: graph.add(masked(graph, a), masked(graph, b)),
    when: a.when === undefined || b.when === undefined ? undefined : graph.apply("or", a.when, b.when),
  }));
}

/** What `seed`, the adjoint of `node`, passes to the argument at `position`. */
function chainRule(graph: Graph, node: Node, position: number, seed: Node): Term {
  const { op, args } = graph.nodes[node];
  const { 0: a, 1: b } = args;
  const first = position === 0;
  const times = (factor: Node): Term => ({ value: graph.mul(seed, factor) });
  const branch = (condition: Node, taken: boolean): Term => ({
    value: seed,
    when: taken ? condition : graph.apply("not", condition),
  });
  switch (op) {
    case "add":
      return { value: seed };
    case "sub":
      return { value: first ? seed : graph.neg(seed) };
    case "neg":
      return { value: graph.neg(seed) };
    case "mul":
      return times(first ? b : a);
    case "div":
      return { value: first ? graph.div(seed, b) : graph.neg(graph.mul(graph.div(seed, b), node)) };
    case "pow": {
      // Both partials have removable singularities at a zero base.
      const vanishes = graph.apply("equal", first ? b : node, graph.zero);
      const partial = first
        ? graph.mul(b, graph.pow(a, graph.sub(b, graph.one)))
        : graph.mul(node, graph.apply("log", a));
      return times(first && graph.constantValue(b) ? partial : graph.select(vanishes, graph.zero, partial));
    }
    case "sqrt":
      // A zero seed stays zero where the slope is infinite, as on a step of no length.
      return {
        value: graph.div(graph.mul(seed, graph.constant(0.5)), node),
        when: graph.apply("not", graph.apply("bothZero", seed, node)),
      };
    case "exp":
      return times(node);
    case "log":
      return { value: graph.div(seed, a) };
    case "sin":
      return times(graph.apply("cos", a));
    case "cos":
      return times(graph.neg(graph.apply("sin", a)));
    case "tan":
      return times(graph.add(graph.one, graph.mul(node, node)));
    case "tanh":
      return times(graph.sub(graph.one, graph.mul(node, node)));
    case "abs":
      return { value: graph.select(graph.apply("less", a, graph.zero), graph.neg(seed), seed) };
    case "min":
      return branch(graph.apply("atMost", a, b), first);
    case "max":
      return branch(graph.apply("atMost", b, a), first);
    case "select":
      return branch(a, position === 1);
    default:
      throw new Error(`${op} has no derivative`);
  }
}
