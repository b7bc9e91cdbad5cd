import { gradient } from "../../src/compile/derivatives.js";
import { createEvaluator } from "../../src/compile/evaluate.js";
import { Graph } from "../../src/compile/graph.js";
import { Lowering } from "../../src/compile/lower.js";
import { buildSetup } from "../../src/compile/setup.js";
import { defineModel } from "../../src/index.js";
import { checkModel } from "../../src/model/check.js";
import { parseFormula } from "../../src/model/formula.js";
import { derive } from "../../src/symbolic/derive.js";

/**
 * Reads what `derive` printed back into the compiler's graph, with the costates and multipliers as further states,
 * and builds the Hamiltonian there from the model itself.
 */
export function readBack(model) {
  const derived = derive(model);
  const costates = Object.values(derived.costates ?? {});
  const extra = [...costates, ...(derived.multipliers ?? []).map(({ symbol }) => symbol)];
  const zeros = Object.fromEntries(extra.map((name) => [name, 0]));
  const checked = checkModel(
    defineModel({
      ...model,
      states: { ...model.states, ...zeros },
      equations: { ...model.equations, ...zeros },
      definitions: { ...derived.definitions, ...model.definitions },
    }),
  );
  const graph = new Graph();
  const setup = buildSetup(graph, checked);
  const time = graph.input();
  const variables = new Map([...checked.states, ...checked.controls].map(({ name }) => [name, graph.input()]));
  const lowering = new Lowering(graph, checked, {
    time,
    variable: (name) => variables.get(name) ?? setup.parameters.get(name),
    delayed: () => {
      throw new Error("the model has a delay");
    },
  });
  const lower = (expression) => (expression ? lowering.lower(expression) : graph.zero);
  const text = (formula) => lower(parseFormula(checked, formula, "derived"));
  const slope = (node, name) => gradient(graph, node, [variables.get(name) ?? time])[0];
  const states = checked.states.slice(0, Object.keys(model.states).length);

  const pairs = [];
  for (const { name: row, rate } of states) {
    for (const { name } of states) pairs.push([derived.jacobian[row][name], slope(lower(rate), name)]);
  }
  if (derived.hamiltonian) {
    const weight = graph.apply("exp", graph.mul(setup.discount, graph.sub(setup.start, time)));
    const priced = (kind, sum) =>
      derived.multipliers
        .filter((multiplier) => multiplier.kind === kind)
        .reduce((total, { symbol }, i) => {
          const { left, right } = checked[`${kind}Constraints`][i];
          return graph.add(total, graph.mul(variables.get(symbol), graph.sub(lower(right), lower(left))));
        }, sum);
    const hamiltonian = states.reduce(
      (sum, { rate }, i) => graph.add(sum, graph.mul(variables.get(costates[i]), lower(rate))),
      priced("path", graph.mul(weight, lower(checked.objective.running))),
    );
    const payoff = priced("final", graph.mul(weight, lower(checked.objective.terminal)));
    pairs.push([derived.hamiltonian, hamiltonian]);
    for (const { name } of states) {
      pairs.push([derived.adjoints[name], graph.neg(slope(hamiltonian, name))]);
      pairs.push([derived.transversality[name], slope(payoff, name)]);
    }
    for (const { name } of checked.controls)
      pairs.push([derived.controls[name].switchingFunction, slope(hamiltonian, name)]);
    if (derived.finalHamiltonian) pairs.push([derived.finalHamiltonian, graph.neg(slope(payoff, "t"))]);
  }

  const names = ["t", ...variables.keys()];
  const evaluate = (nodes, point) =>
    Array.from(
      createEvaluator(
        graph,
        [...setup.overrides, time, ...variables.values()],
        nodes,
      )([...setup.overrides.map(() => Number.NaN), ...names.map((name) => point[name])]),
    );
  return {
    derived,
    names,
    evaluateAt: (formula, point) => evaluate([text(formula)], point)[0],
    compare(point) {
      const printed = evaluate(
        pairs.map(([formula]) => text(formula)),
        point,
      );
      const kernel = evaluate(
        pairs.map(([, node]) => node),
        point,
      );
      return pairs.map(([formula], i) => ({ formula, printed: printed[i], kernel: kernel[i] }));
    },
  };
}
