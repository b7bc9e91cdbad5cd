// A model as a person would code it for one study: numbers written in, common terms named once, reciprocals and
// whatever else is constant taken out of the loop, and no guard against 0/0.
import { gradient } from "../../src/compile/derivatives.js";
import { Graph, type Node } from "../../src/compile/graph.js";
import { Lowering } from "../../src/compile/lower.js";
import { resolveValues } from "../../src/compile/values.js";
import { checkModel } from "../../src/model/check.js";
import type { Expression } from "../../src/model/expression.js";
import type { Workload } from "../harness/workloads.js";

/** Becomes `name(...inputs, c, out)`, all arrays. `setup(p, c)` fills `c` from the varied parameter `p[0]`. */
export interface Routine {
  readonly inputs: Readonly<Record<string, readonly Node[]>>;
  readonly outputs: readonly Node[];
}

export interface Shape {
  readonly initial: readonly number[];
  /** How many states the model itself has. Any further ones are the discount factor and the objective so far. */
  readonly states: number;
  readonly span: number;
  /** The states that the routines receive, `lag` earlier, as `z`. */
  readonly lagged: readonly number[];
  readonly lag: number;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  readonly idle: readonly number[];
  readonly discount: number;
  /** 1 to minimise, -1 to maximise. */
  readonly sign: number;
}

export interface System {
  readonly graph: Graph;
  readonly parameter: Node;
  readonly shape: Shape;
  readonly routines: Readonly<Record<string, Routine>>;
}

class PlainGraph extends Graph {
  override mul(a: Node, b: Node): Node {
    return a === this.zero || b === this.zero ? this.zero : super.mul(a, b);
  }

  override select(condition: Node, whenTrue: Node, whenFalse: Node): Node {
    return this.nodes[condition].op === "bothZero" ? whenFalse : super.select(condition, whenTrue, whenFalse);
  }
}

interface Equations extends Omit<System, "routines"> {
  readonly t: Node;
  readonly x: Node[];
  readonly u: Node[];
  readonly z: Node[];
  readonly rates: Node[];
  readonly running: Node;
  readonly terminal: Node;
}

/** Covers what the benchmarks need: a start at time 0, and one lag, of states with a constant history. */
function equationsOf({ model: source, varied }: Workload, controlled: boolean): Equations {
  const model = checkModel(source);
  const { initial, start, end, controls, discount, lags } = resolveValues(model);
  const graph = new PlainGraph();
  const parameter = graph.input(true);
  const t = graph.input();
  const x = model.states.map(() => graph.input());
  const u = controls.map(({ idle }) => (controlled ? graph.input() : graph.constant(idle)));
  const laggedNames = [...new Set(lags.map(({ name }) => name))];
  const z = laggedNames.map(() => graph.input());
  const indexIn = (list: readonly { name: string }[], name: string): number => list.findIndex((e) => e.name === name);
  const lowering: Lowering = new Lowering(graph, model, {
    time: t,
    delayed: (name) => z[laggedNames.indexOf(name)],
    variable: (name) =>
      name === varied
        ? parameter
        : (x[indexIn(model.states, name)] ??
          u[indexIn(model.controls, name)] ??
          lowering.lower(model.parameters[indexIn(model.parameters, name)].value)),
  });
  const lower = (expression?: Expression): Node => (expression ? lowering.lower(expression) : graph.zero);
  const shape = {
    initial,
    states: x.length,
    span: end - start,
    lagged: laggedNames.map((name) => indexIn(model.states, name)),
    lag: lags[0]?.lag ?? 0,
    lower: controls.map(({ min }) => min),
    upper: controls.map(({ max }) => max),
    idle: controls.map(({ idle }) => idle),
    discount,
    sign: model.objective?.sense === "maximize" ? -1 : 1,
  };
  const rates = model.states.map(({ rate }) => lower(rate));
  const [running, terminal] = [lower(model.objective?.running), lower(model.objective?.terminal)];
  return { graph, parameter, shape, t, x, u, z, rates, running, terminal };
}

/** With the controls idle. The discount factor is integrated as a state, which is cheaper than calling exp. */
export function simulationSystem(workload: Workload): System {
  const { graph, parameter, shape, x, z, rates, running, terminal } = equationsOf(workload, false);
  const initial = [...shape.initial];
  const addState = (value: number, rateOf: (state: Node) => Node): Node => {
    const state = graph.input();
    x.push(state);
    initial.push(value);
    rates.push(rateOf(state));
    return state;
  };
  const weight = shape.discount ? addState(1, (w) => graph.mul(graph.constant(-shape.discount), w)) : graph.one;
  const total = running === graph.zero ? graph.zero : addState(0, () => graph.mul(weight, running));
  const routines = {
    rates: { inputs: { x, z }, outputs: rates },
    objective: { inputs: { x }, outputs: [graph.add(total, graph.mul(weight, terminal))] },
  };
  return { graph, parameter, shape: { ...shape, initial }, routines };
}

/** The equations with their Jacobian, column after column. Only these may depend on time. */
export function stiffSystem(workload: Workload): System {
  const { graph, parameter, shape, t, x, rates } = equationsOf(workload, false);
  const rows = rates.map((rate) => gradient(graph, rate, x));
  const inputs = { x, t: [t] };
  const jacobian = { inputs, outputs: x.flatMap((_, j) => rows.map((row) => row[j])) };
  return { graph, parameter, shape, routines: { rates: { inputs, outputs: rates }, jacobian } };
}

/** Has `adjoint`, `transversality` and `control` only if the textbook sweep applies: see `NO_CONTROL_FORMULA`. */
export function controlSystem(workload: Workload): System {
  const { graph, parameter, shape, x, u, z, rates, running, terminal } = equationsOf(workload, true);
  const routines: Record<string, Routine> = {
    rates: { inputs: { x, u, z }, outputs: rates },
    running: { inputs: { x, u }, outputs: [running] },
    terminal: { inputs: { x }, outputs: [terminal] },
  };
  const l = x.map(() => graph.input());
  const hamiltonian = rates.reduce((sum, rate, i) => graph.add(sum, graph.mul(l[i], rate)), running);
  const slopes = gradient(graph, hamiltonian, u);
  const curvatures = slopes.map((slope, j) => gradient(graph, slope, [u[j]])[0]);
  if (z.length === 0 && shape.discount === 0 && curvatures.every((node) => graph.constantValue(node))) {
    const stationary = u.map((value, j) => graph.sub(value, graph.div(slopes[j], curvatures[j])));
    // Costates run backwards, so `adjoint` is their rate in reversed time.
    routines.adjoint = { inputs: { x, u, l }, outputs: gradient(graph, hamiltonian, x) };
    routines.transversality = { inputs: { x }, outputs: gradient(graph, terminal, x) };
    routines.control = { inputs: { x, u, l }, outputs: stationary };
  }
  return { graph, parameter, shape, routines };
}

export const NO_CONTROL_FORMULA = "needs a quadratic cost, and no lag or discount";
