import { InputError } from "../../errors.js";
import { Piece } from "../../layout/flow.js";
import type { Expression } from "../../model/expression.js";
import type { CheckedModel } from "../../model/types.js";
import type { Graph, Node } from "../graph.js";
import { Lowering } from "../lower.js";
import type { Setup } from "../setup.js";
import { Switches } from "./switches.js";

/** How the controls vary. Those in neither list keep their idle values. */
export interface Steering {
  readonly formulas?: readonly (readonly [control: string, value: Expression])[];
  /** The controls in the schedule's table, in the order of its columns. */
  readonly tabulated?: readonly string[];
}

/** A lag below this fraction of the horizon is taken as none. */
const SHORTEST_LAG = 1e-9;

/** The model's symbols at one point of a run, in terms of what the adaptive kernel passes in. */
export class Symbols {
  readonly span: readonly [Node, Node];
  readonly fraction: Node;
  readonly time: Node;
  readonly within: Node;
  /** The number of the event that fires. */
  readonly event: Node;
  readonly states: Node[];
  /** So far. */
  readonly objective: Node;
  readonly taps: { readonly state: number; readonly lag: Node; readonly value: Node }[] = [];
  /** Each follows a column of the schedule's table, `lag` behind. */
  readonly readers: { readonly column: number; readonly lag: Node; readonly piece: Node[] }[] = [];
  /** Those of controls too. */
  readonly lags: Node[] = [];
  readonly switches: Switches;
  readonly lowering: Lowering;

  private readonly stateIndex: ReadonlyMap<string, number>;
  private readonly formulas: ReadonlyMap<string, Expression>;
  private readonly delays = new Map<string, Node>();

  constructor(
    private readonly graph: Graph,
    private readonly model: CheckedModel,
    private readonly setup: Setup,
    private readonly steering: Steering,
  ) {
    this.span = [graph.input(), graph.input()];
    this.fraction = graph.input();
    this.within = graph.input();
    this.event = graph.input();
    this.objective = graph.input();
    this.time = graph.add(this.span[0], graph.mul(this.fraction, this.span[1]));
    this.states = model.states.map(() => graph.input());
    this.stateIndex = new Map(model.states.map(({ name }, i) => [name, i]));
    this.formulas = new Map(steering.formulas);
    this.switches = new Switches(graph, this.time);
    this.switches.declareSteady(this.within);
    this.lowering = new Lowering(graph, model, {
      time: this.time,
      within: this.within,
      variable: (name) => setup.parameters.get(name) ?? this.variable(name),
      delayed: (name, lag) => this.delayed(name, lag),
    });
  }

  private variable(name: string): Node {
    const state = this.stateIndex.get(name);
    return state === undefined ? this.control(name, this.lowering, this.graph.zero) : this.states[state];
  }

  private control(name: string, lowering: Lowering, lag: Node): Node {
    const formula = this.formulas.get(name);
    if (formula) return lowering.lower(formula);
    const column = this.steering.tabulated?.indexOf(name) ?? -1;
    return column >= 0 ? this.reader(column + 1, lag) : this.idle(name);
  }

  private idle(name: string): Node {
    return this.setup.controls[this.model.controls.findIndex((control) => control.name === name)].idle;
  }

  private reader(column: number, lag: Node): Node {
    const { graph, switches } = this;
    const known = this.readers.find((reader) => reader.column === column && reader.lag === lag);
    const piece = known?.piece ?? Array.from({ length: Piece.Length }, () => graph.input());
    if (!known) this.readers.push({ column, lag, piece });
    for (const input of piece) switches.declareSteady(input);
    const line = graph.add(piece[Piece.Value], graph.mul(piece[Piece.Slope], graph.sub(this.time, piece[Piece.Time])));
    const value = graph.apply("min", graph.apply("max", line, piece[Piece.Lowest]), piece[Piece.Highest]);
    switches.declareSmoothInTime(value);
    return value;
  }

  private delayed(name: string, lag: Node): Node {
    const key = `${name} ${lag}`;
    if (!this.delays.has(key))
      this.delays.set(key, lag === this.graph.zero ? this.variable(name) : this.past(name, lag));
    return this.delays.get(key) as Node;
  }

  private past(name: string, givenLag: Node): Node {
    const { graph, model, setup } = this;
    const shortest = graph.mul(graph.constant(SHORTEST_LAG), graph.sub(setup.end, setup.start));
    const isInstant = graph.apply("less", graph.apply("abs", givenLag), shortest);
    const lag = graph.select(isInstant, graph.zero, givenLag);
    this.lags.push(lag);
    const earlier = this.loweringAt(graph.sub(this.time, lag), name);
    const state = this.stateIndex.get(name);
    const { history } =
      state === undefined ? (model.controls.find((control) => control.name === name) ?? {}) : model.states[state];
    const since = state === undefined ? this.control(name, earlier, lag) : this.tap(state, lag);
    // The kernel itself supplies a state's constant history.
    const before = history ? earlier.lower(history) : state === undefined ? this.idle(name) : since;
    const inHistory = graph.apply("less", this.time, graph.add(setup.start, lag));
    return graph.select(isInstant, this.variable(name), graph.select(inHistory, before, since));
  }

  private tap(state: number, lag: Node): Node {
    const value = this.graph.input();
    this.taps.push({ state, lag, value });
    return value;
  }

  /** For the history or the schedule of `name`. */
  private loweringAt(time: Node, name: string): Lowering {
    const refuse = (): never => {
      const message = `"${name}" is delayed, so its schedule may depend on t and parameters alone`;
      throw new InputError({ code: "bad-schedule", path: `schedule.${name}`, message });
    };
    const variable = (other: string): Node => this.setup.parameters.get(other) ?? refuse();
    return new Lowering(this.graph, this.model, { time, variable, delayed: refuse });
  }
}
