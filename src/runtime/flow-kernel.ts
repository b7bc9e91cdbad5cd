import { instantiateSync } from "@assemblyscript/loader";
import { compileFlow, type FlowProgram, type FlowVariant } from "../compile/flow/program.js";
import { FLOW_WASM } from "../generated/flow-wasm.js";
import { type Detail, List } from "../layout/flow.js";
import type { CheckedModel } from "../model/types.js";
import { remembered } from "./cache.js";
import { KEPT_BYTES, MemorySource } from "./memory.js";
import { ModelModule } from "./model-module.js";
import { compileEmbedded } from "./start.js";

/** Copies of what the kernel made of one row, indexed by `Detail`. */
export type Details = Partial<Record<Detail, Float64Array>>;

export interface FlowCall {
  readonly rows: number;
  /** The arrays from `List.Settings` to `List.Times`. */
  readonly lists: readonly (readonly [List, ArrayLike<number>])[];
  /** The numbers that a row has in `List.Results` and in `List.Series`. */
  readonly resultWidth: number;
  readonly seriesWidth: number;
}

/** `results` and `series` are views of the kernel's memory, which its next call overwrites. */
export interface FlowOutput {
  readonly results: Float64Array;
  readonly series: Float64Array;
  readonly details: readonly Details[];
}

type FlowExports = {
  exchange(which: List, length: number): number;
  run(rows: number): void;
};

interface Instance {
  readonly memory: WebAssembly.Memory;
  readonly exports: FlowExports;
}

let prebuilt: WebAssembly.Module | undefined;

/** Nothing is returned if a stiff variant's Jacobian would be too large. */
export function flowKernelFor(model: CheckedModel, variant: FlowVariant): FlowKernel | undefined {
  const { formulas = [], tabulated = [], measures = [], observed = [], stiff = false } = variant;
  return remembered(model, ["flow", formulas, tabulated, measures, observed, stiff], () => {
    const program = compileFlow(model, variant);
    return program && new FlowKernel(program);
  });
}

/** One model linked to the adaptive kernel. */
export class FlowKernel {
  /** The operations in one evaluation of the rates. */
  readonly cost: number;
  private readonly lists: FlowProgram["lists"];
  private readonly model: ModelModule;
  private readonly memories = new MemorySource();
  private instance?: Instance;
  private details: Details[] = [];

  constructor({ code, lists, cost }: FlowProgram) {
    this.model = new ModelModule(code);
    this.lists = lists;
    this.cost = cost;
  }

  run(call: FlowCall): FlowOutput {
    return this.memories.withRoom(() => this.attempt(call));
  }

  private attempt({ rows, lists, resultWidth, seriesWidth }: FlowCall): FlowOutput {
    const instance = this.instance ?? this.link();
    // A call that traps leaves the instance in no state to be used again.
    this.instance = undefined;
    try {
      for (const [which, values] of lists) view(instance, which, values.length).set(values);
      instance.exports.exchange(List.Results, rows * resultWidth);
      instance.exports.exchange(List.Series, rows * seriesWidth);
      instance.exports.run(rows);
      if (instance.memory.buffer.byteLength <= KEPT_BYTES) this.instance = instance;
      const results = view(instance, List.Results, rows * resultWidth);
      return { results, series: view(instance, List.Series, rows * seriesWidth), details: this.details };
    } finally {
      this.details = [];
    }
  }

  private link(): Instance {
    prebuilt ??= compileEmbedded(FLOW_WASM);
    const memory = this.memories.create();
    const deliver = (row: number, detail: Detail, address: number, length: number): void => {
      this.details[row] ??= {};
      this.details[row][detail] = new Float64Array(memory.buffer, address >>> 0, length).slice();
    };
    const imports = { env: { memory }, equations: this.model.link(memory), host: { deliver } };
    const instance = { memory, exports: instantiateSync<FlowExports>(prebuilt, imports).exports };
    for (const [which, values] of this.lists) view(instance, which, values.length).set(values);
    return instance;
  }
}

/** Growing the memory detaches every view of it, so each is made just before its use. */
function view({ memory, exports }: Instance, which: List, length: number): Float64Array {
  const address = exports.exchange(which, length) >>> 0;
  return new Float64Array(memory.buffer, address, length);
}
