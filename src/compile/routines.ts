import { dependsOnlyOn } from "./dependence.js";
import { gradient, pullBack } from "./derivatives.js";
import type { Pointer, Routine } from "./emit.js";
import type { Graph, Node } from "./graph.js";
import type { Stage } from "./stage.js";

/** What a step, or the end of the run, adds to the state block, and the constraints there. */
export interface Outputs {
  readonly increments: readonly Node[];
  readonly samples: readonly Node[];
}

/** Builds the parameters that follow `constants` in each of the functions declared in assembly/model.ts. */
export class Routines {
  private readonly stateSlots: number;

  constructor(
    private readonly graph: Graph,
    private readonly stage: Stage,
    private readonly sampleSlots: number,
  ) {
    this.stateSlots = stage.states.length + 1;
  }

  forward(name: string, { increments, samples }: Outputs): Routine {
    return this.atStage(
      name,
      this.stage.scale,
      { slots: this.stateSlots, writes: increments },
      { slots: this.sampleSlots, writes: samples },
    );
  }

  observe(name: string, observed: readonly Node[]): Routine {
    return this.atStage(name, { slots: observed.length, writes: observed });
  }

  /** Without `outputs` the routine does nothing, for runs that need no adjoint. */
  pull(name: string, outputs: Outputs | undefined, byTime: boolean): Routine {
    const { graph, stage, stateSlots } = this;
    const seed = this.inputs(stateSlots);
    const carry = this.inputs(stateSlots - 1);
    const sampleSeeds = this.inputs(this.sampleSlots);
    const weight = graph.input();
    const weights = seed.map((own, i) => graph.add(graph.mul(weight, own), carry[i] ?? graph.zero));
    const lagged = stage.taps.map(({ value }) => value);
    const rows = [stage.row, stage.nextRow].map((row) => row.slice(byTime ? 0 : 1, 1 + stage.controls.length));
    const pulled = outputs
      ? pullBack(
          graph,
          [...outputs.increments, ...outputs.samples],
          [...weights, ...sampleSeeds],
          [...stage.states, ...lagged, ...rows.flat()],
        )
      : [];
    const byState = [...pulled.splice(0, stage.states.length), graph.zero];
    const byLagged = pulled.splice(0, lagged.length);
    const byRows = rows.map((row): Pointer => {
      const writes = [...(byTime ? [] : [undefined]), ...pulled.splice(0, row.length)];
      return { slots: stage.row.length, writes, merge: "add" };
    });
    return this.atStage(
      name,
      stage.scale,
      { slots: stateSlots, writes: byState },
      { slots: this.sampleSlots, reads: sampleSeeds },
      { slots: stateSlots, reads: seed },
      weight,
      { slots: stateSlots, reads: carry },
      ...byRows,
      { slots: lagged.length, writes: byLagged },
    );
  }

  /** `rates` are those of the states and then of the objective. */
  curvature(rates: readonly Node[]): { routine: Routine; values: readonly Node[]; isCoupled: boolean } {
    const { graph, stage } = this;
    const costates = this.inputs(this.stateSlots - 1);
    const slopes = pullBack(graph, rates, [...costates, graph.one], stage.controls);
    const hessian = slopes.map((slope) => gradient(graph, slope, stage.controls));
    const values = hessian.map((row, j) => row[j]);
    const isCoupled = hessian.some((row, j) =>
      row
        .slice(0, j)
        .some((entry) => entry !== graph.zero && dependsOnlyOn(graph, [entry], [stage.time, stage.discount])),
    );
    const routine = this.atStage(
      "curvature",
      { slots: this.stateSlots, reads: costates },
      { slots: stage.row.length, writes: [undefined, ...values] },
    );
    return { routine, values, isCoupled };
  }

  private inputs(count: number): Node[] {
    return Array.from({ length: count }, () => this.graph.input());
  }

  private atStage(name: string, ...own: (Pointer | Node)[]): Routine {
    const { stage, stateSlots } = this;
    const { lagged } = stage;
    return {
      name,
      parameters: [
        { slots: stateSlots, reads: stage.base },
        { slots: stateSlots, reads: stage.direction },
        stage.fraction,
        { slots: stage.row.length, reads: stage.row },
        { slots: stage.row.length, reads: stage.nextRow },
        { slots: lagged.length, reads: lagged },
        ...own,
      ],
    };
  }
}
