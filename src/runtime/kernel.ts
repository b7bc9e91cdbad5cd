import { instantiateSync } from "@assemblyscript/loader";
import type { Program } from "../compile/program.js";
import { Exchange, type Part, Shape, Summary } from "../layout/index.js";
import { KEPT_BYTES, MemorySource } from "./memory.js";
import { ModelModule } from "./model-module.js";
import { prebuiltModules } from "./modules.js";

export interface KernelCall {
  /** Indexed by `Setting`. */
  readonly settings: ArrayLike<number>;
  readonly inputs: ArrayLike<number>;
  readonly table?: ArrayLike<number>;
}

/** Copies of what the kernel made of one row, indexed by `Part`. */
export type Parts = Partial<Record<Part, Float64Array>>;

export interface KernelOutput {
  /** `summaryLength` numbers a row. */
  readonly summaries: Float64Array;
  readonly summaryLength: number;
  readonly parts: Parts[];
}

type KernelExports = {
  exchange(which: Exchange, length: number): number;
  run(rows: number): void;
};

/** One model linked to the grid kernel. */
export class Kernel {
  readonly shape: readonly number[];
  private readonly model: ModelModule;
  private readonly memories = new MemorySource();
  private instance?: { readonly memory: WebAssembly.Memory; readonly exports: KernelExports };
  private parts: Parts[] = [];

  constructor({ code, shape }: Program) {
    this.model = new ModelModule(code);
    this.shape = shape;
  }

  run(call: KernelCall): KernelOutput {
    return this.memories.withRoom(() => this.attempt(call));
  }

  private attempt({ settings, inputs, table = [] }: KernelCall): KernelOutput {
    const { shape } = this;
    const { memory, exports } = this.instance ?? this.link();
    // Growing the memory detaches every view of it, so each is made just before its use.
    const view = (which: Exchange, length: number): Float64Array => {
      const address = exports.exchange(which, length) >>> 0;
      return new Float64Array(memory.buffer, address, length);
    };
    const rows = inputs.length / (shape[Shape.Overrides] + 1);
    const summaryLength = Summary.Length + shape[Shape.States] + shape[Shape.Measures];
    // A call that traps leaves the instance in no state to be used again.
    this.instance = undefined;
    try {
      view(Exchange.Shape, shape.length).set(shape);
      view(Exchange.Settings, settings.length).set(settings);
      view(Exchange.Inputs, inputs.length).set(inputs);
      view(Exchange.Table, table.length).set(table);
      exports.run(rows);
      const summaries = view(Exchange.Summaries, rows * summaryLength).slice();
      if (memory.buffer.byteLength <= KEPT_BYTES) this.instance = { memory, exports };
      return { summaries, summaryLength, parts: this.parts };
    } finally {
      this.parts = [];
    }
  }

  private link(): { memory: WebAssembly.Memory; exports: KernelExports } {
    const { kernel } = prebuiltModules();
    const memory = this.memories.create();
    const model = this.model.link(memory);
    const deliver = (row: number, part: Part, address: number, length: number): void => {
      this.parts[row] ??= {};
      this.parts[row][part] = new Float64Array(memory.buffer, address >>> 0, length).slice();
    };
    return {
      memory,
      exports: instantiateSync<KernelExports>(kernel, { env: { memory }, model, host: { deliver } }).exports,
    };
  }
}
