import { InputError } from "../errors.js";
import { NO_SOURCE, Trait } from "../layout/index.js";
import type { Expression } from "../model/expression.js";
import type { CheckedModel } from "../model/types.js";
import { dependsOnlyOn, rootOf, substitute } from "./dependence.js";
import type { Graph, Node } from "./graph.js";
import { Lowering } from "./lower.js";
import type { Setup } from "./setup.js";

/** One `delay(name, lag)`, whose value the kernel supplies. */
export interface Tap {
  readonly source: number;
  readonly lag: Node;
  readonly value: Node;
}

/** A lag below this fraction of the horizon is taken as none. */
const SHORTEST_LAG = 1e-9;

/** The model's symbols at one stage of a Runge-Kutta step, in terms of what the kernel passes in. */
export class Stage {
  readonly fraction: Node;
  readonly scale: Node;
  readonly base: Node[];
  readonly direction: Node[];
  /** The step's two nodes. */
  readonly row: Node[];
  readonly nextRow: Node[];

  readonly states: Node[];
  readonly controls: Node[];
  /** For each event, how often it fires in this step. */
  readonly firings: Node[];
  /** The step's length times `scale`. */
  readonly length: Node;
  readonly time: Node;
  readonly discount: Node;
  readonly taps: Tap[] = [];
  /** The times at which an `if` on time alone changes branch. */
  readonly breakpoints = new Set<Node>();
  /** The other conditions and whole parts of time alone, whose switches the kernel has to search for. */
  readonly seasons = new Set<Node>();
  /** What the lowered conditions have shown of the model. */
  traits = 0;
  readonly lowering: Lowering;

  private readonly carriesDiscount: boolean;
  readonly middle: Node;
  private readonly stateNumbers: ReadonlyMap<string, number>;
  private readonly delays = new Map<string, Node>();

  /** Unless `tabulated`, the controls are constants. Those in `schedule` follow their expressions either way. */
  constructor(
    private readonly graph: Graph,
    private readonly model: CheckedModel,
    private readonly setup: Setup,
    private readonly tabulated: boolean,
    private readonly schedule: ReadonlyMap<string, Expression>,
  ) {
    const inputs = (count: number): Node[] => Array.from({ length: count }, () => graph.input());
    this.stateNumbers = new Map(model.states.map(({ name }, i) => [name, i]));
    this.fraction = graph.input();
    this.scale = graph.input();
    this.base = inputs(model.states.length);
    this.direction = inputs(model.states.length);
    const controlCount = tabulated ? model.controls.length : 0;
    // A free final time moves the nodes, and needs the discount's derivative.
    this.carriesDiscount = model.objective?.discount !== undefined && !model.earliestEnd;
    this.row = inputs(1 + controlCount + model.events.length + Number(this.carriesDiscount));
    this.nextRow = inputs(this.row.length);

    const { fraction, row, nextRow } = this;
    this.states = this.base.map((base, i) => graph.add(base, this.direction[i]));
    // This form is exact at both nodes, so a control on its bound is not rounded past it.
    const between = (slot: number): Node =>
      graph.add(graph.mul(graph.sub(graph.one, fraction), row[slot]), graph.mul(fraction, nextRow[slot]));
    const time = between(0);
    this.time = time;
    this.controls = Array.from({ length: controlCount }, (_, control) => between(1 + control));
    this.firings = model.events.map((_, event) => row[1 + controlCount + event]);
    if (this.carriesDiscount) {
      this.discount = graph.input();
      this.traits |= Trait.Discounted;
    } else this.discount = graph.apply("exp", graph.mul(graph.neg(setup.discount), graph.sub(time, setup.start)));
    this.length = graph.mul(this.scale, graph.sub(nextRow[0], row[0]));
    this.middle = graph.mul(graph.constant(0.5), graph.add(row[0], nextRow[0]));
    this.lowering = this.loweringAt(time, (name) => this.variable(name));
  }

  /** The slots of the `lagged` block. */
  get lagged(): Node[] {
    const values = this.taps.map(({ value }) => value);
    return this.carriesDiscount ? [...values, this.discount] : values;
  }

  /** A lowering in which the states have other values, as they do between two events at one time. */
  loweringOver(states: ReadonlyMap<string, Node>): Lowering {
    return this.loweringAt(this.time, (name) => states.get(name) ?? this.variable(name));
  }

  private loweringAt(time: Node, variable: (name: string) => Node): Lowering {
    return new Lowering(this.graph, this.model, {
      time,
      variable: (name) => this.setup.parameters.get(name) ?? variable(name),
      delayed: (name, lag) => this.delayed(name, lag),
      compared: (left, right) => this.compared(left, right),
      floored: (argument) => this.floored(argument),
      within: time === this.time ? this.middle : undefined,
    });
  }

  private variable(name: string): Node {
    const state = this.stateNumbers.get(name);
    if (state !== undefined) return this.states[state];
    const scheduled = this.schedule.get(name);
    if (scheduled) return this.lowering.lower(scheduled);
    const control = this.model.controls.findIndex((entry) => entry.name === name);
    return this.tabulated && !this.model.controls[control].constant
      ? this.controls[control]
      : this.setup.controls[control].idle;
  }

  private delayed(name: string, lag: Node): Node {
    const key = `${name} ${lag}`;
    if (!this.delays.has(key))
      this.delays.set(key, lag === this.graph.zero ? this.variable(name) : this.tap(name, lag));
    return this.delays.get(key) as Node;
  }

  private tap(name: string, givenLag: Node): Node {
    const { graph, model, setup } = this;
    const entries = [...model.states, ...model.controls];
    const index = entries.findIndex((entry) => entry.name === name);
    const control = index - model.states.length;
    const shortest = graph.mul(graph.constant(SHORTEST_LAG), graph.sub(setup.end, setup.start));
    const isInstant = graph.apply("less", graph.apply("abs", givenLag), shortest);
    const lag = graph.select(isInstant, graph.zero, givenLag);
    const earlier = this.loweringAt(graph.sub(this.time, lag), () => {
      const message = `"${name}" is delayed, so its schedule may depend on t and parameters alone`;
      throw new InputError({ code: "bad-schedule", path: `schedule.${name}`, message });
    });

    const { history } = entries[index];
    const scheduled = this.schedule.get(name);
    const isStored = control < 0 || (this.tabulated && !scheduled);
    const value = graph.input();
    this.taps.push({ source: isStored ? index : NO_SOURCE, lag, value });
    const past = isStored ? value : scheduled ? earlier.lower(scheduled) : setup.controls[control].idle;
    // The kernel itself supplies a state's constant history.
    if (!history && control < 0) return graph.select(isInstant, this.variable(name), past);
    const before = history ? earlier.lower(history) : setup.controls[control].idle;
    // The grid has a node where the history ends, so the step's middle tells the side for all its stages.
    const inHistory = graph.apply("less", this.middle, graph.add(setup.start, lag));
    return graph.select(isInstant, this.variable(name), graph.select(inHistory, before, past));
  }

  /** Like a condition, the whole part of a function of time is taken at the step's middle. */
  private floored(argument: Node): Node {
    const { graph } = this;
    if (graph.nodes[argument].fixed) return argument;
    if (!dependsOnlyOn(graph, [argument], [this.time, this.middle])) {
      this.traits |= Trait.Rough | Trait.Branching;
      return argument;
    }
    this.seasons.add(graph.apply("floor", argument));
    this.traits |= Trait.Rough | Trait.Forced;
    return substitute(graph, argument, this.time, this.middle);
  }

  /** The grid has a node wherever a condition on time alone changes, so such a one is decided at the step's middle. */
  private compared(left: Node, right: Node): readonly [Node, Node] {
    const { graph } = this;
    const difference = graph.sub(left, right);
    if (graph.nodes[difference].fixed) return [left, right];
    const root = rootOf(graph, difference, this.time);
    if (root !== undefined) this.breakpoints.add(root);
    else if (dependsOnlyOn(graph, [difference], [this.time, this.middle])) {
      this.seasons.add(graph.apply("less", left, right));
      this.traits |= Trait.Rough | Trait.Forced;
    } else {
      this.traits |= Trait.Rough | Trait.Branching;
      return [left, right];
    }
    return [substitute(graph, left, this.time, this.middle), substitute(graph, right, this.time, this.middle)];
  }
}
