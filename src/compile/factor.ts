import type { Graph, Node } from "./graph.js";

/** A fixed coefficient times factors that vary. */
interface Term {
  readonly coefficient: Node;
  readonly factors: readonly Node[];
}

/**
 * Rewrites sums of products so that less is left in the time loop: `a*x*b - c*x + x*y` becomes `x*((a*b - c) + y)`,
 * and `a*b - c` is hoisted. A difference such as `x - K` is not multiplied out, so it still cancels exactly.
 * A subexpression that is used twice stays whole, and `symbols` are not looked into.
 */
export function factorise(graph: Graph, roots: readonly Node[], symbols: readonly Node[]): Node[] {
  const rewritten = new Map(symbols.map((symbol) => [symbol, symbol]));
  const isLeaf = (node: Node): boolean =>
    rewritten.get(node) === node || graph.nodes[node].fixed || graph.nodes[node].op === "input";
  const uses = new Map<Node, number>();
  const inner = graph.reachable(roots, isLeaf).filter((node) => !isLeaf(node));
  for (const node of [...roots, ...inner.flatMap((user) => graph.nodes[user].args)])
    uses.set(node, (uses.get(node) ?? 0) + 1);
  const isFixed = (node: Node): number => Number(graph.nodes[node].fixed);
  const opens = new Set(inner);

  function termsOf(node: Node, isRoot: boolean): Term[] {
    const { op, args } = graph.nodes[node];
    if (!opens.has(node) || !(isRoot || uses.get(node) === 1) || (op !== "add" && op !== "sub"))
      return [productOf(node, isRoot)];
    const right = termsOf(args[1], false);
    return termsOf(args[0], false).concat(op === "add" ? right : right.map(negated));
  }

  function productOf(node: Node, isRoot: boolean): Term {
    const { op, args, fixed } = graph.nodes[node];
    if (fixed) return { coefficient: node, factors: [] };
    if (opens.has(node) && op === "neg") return negated(productOf(args[0], false));
    if (!opens.has(node) || op !== "mul" || !(isRoot || uses.get(node) === 1))
      return { coefficient: graph.one, factors: [rewrite(node)] };
    const [a, b] = args.map((arg) => productOf(arg, false));
    return { coefficient: graph.mul(a.coefficient, b.coefficient), factors: [...a.factors, ...b.factors] };
  }

  function negated({ coefficient, factors }: Term): Term {
    return { coefficient: graph.neg(coefficient), factors };
  }

  /** `r*(1 - k*x)`, which every logistic term leaves, as `r` and `-(r*k)*x`. */
  function opened(term: Term): Term[] {
    const { op, args } = graph.nodes[term.factors[0] ?? graph.one];
    if (term.factors.length > 1 || op !== "sub" || args[0] !== graph.one || graph.nodes[args[1]].op !== "mul")
      return [term];
    const [slope, factor] = graph.nodes[args[1]].args.toSorted((a, b) => isFixed(b) - isFixed(a));
    if (!isFixed(slope)) return [term];
    const { coefficient } = term;
    return [{ coefficient, factors: [] }, negated({ coefficient: graph.mul(coefficient, slope), factors: [factor] })];
  }

  function sumOf(given: readonly Term[]): Node {
    const terms = given.flatMap(opened);
    const counts = new Map<Node, number>();
    for (const { factors } of terms)
      for (const factor of new Set(factors)) counts.set(factor, (counts.get(factor) ?? 0) + 1);
    const [common, count] = [...counts].reduce((a, b) => (b[1] > a[1] ? b : a), [graph.one, 1]);
    if (count > 1) {
      const divided = terms.flatMap(({ coefficient, factors }) =>
        factors.includes(common) ? { coefficient, factors: factors.toSpliced(factors.indexOf(common), 1) } : [],
      );
      return graph.add(
        graph.mul(common, sumOf(divided)),
        sumOf(terms.filter(({ factors }) => !factors.includes(common))),
      );
    }
    const products = terms.map(({ coefficient, factors }) => {
      const isSign = graph.constantValue(coefficient) === -1;
      const product = factors.reduce((a, b) => graph.mul(a, b), isSign ? graph.one : coefficient);
      return isSign ? graph.neg(product) : product;
    });
    // What several sums share comes first, so that they share its sum too.
    const rank = (product: Node): number => (isFixed(product) ? Number.MAX_VALUE : (uses.get(product) ?? 1));
    return products.sort((a, b) => rank(b) - rank(a)).reduce((a, b) => graph.add(a, b), graph.zero);
  }

  function rewrite(node: Node): Node {
    if (!opens.has(node)) return node;
    if (!rewritten.has(node)) {
      const { op, args } = graph.nodes[node];
      const isPolynomial = op === "add" || op === "sub" || op === "mul" || op === "neg";
      rewritten.set(node, isPolynomial ? sumOf(termsOf(node, true)) : graph.apply(op as "div", ...args.map(rewrite)));
    }
    return rewritten.get(node) as Node;
  }

  return roots.map(rewrite);
}
