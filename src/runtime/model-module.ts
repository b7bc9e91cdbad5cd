import type { ModelCode } from "../compile/emit.js";
import type { Table } from "../compile/tables.js";
import { inputsModule, instantiate, prebuiltModules } from "./modules.js";

type InputsExports = WebAssembly.Exports & {
  readonly memory: WebAssembly.Memory;
  addTable(rows: number, period: number, isStep: boolean): number;
};

/** A model's emitted code, compiled once, for any kernel to import. */
export class ModelModule {
  private readonly modules: readonly WebAssembly.Module[];
  private readonly inputs: WebAssembly.Exports;

  constructor({ modules, tables }: ModelCode) {
    // First, since it explains what to do if wasm is not allowed at all.
    prebuiltModules();
    this.modules = modules.map((bytes) => new WebAssembly.Module(bytes));
    this.inputs = tables.length > 0 ? loadTables(tables) : { nextInputRow: () => Infinity };
  }

  /** The routines, working in `memory`, and `nextInputRow`. */
  link(memory: WebAssembly.Memory): WebAssembly.Exports {
    const { inputs } = this;
    const { math } = prebuiltModules();
    const model = { nextInputRow: inputs.nextInputRow };
    for (const module of this.modules) {
      Object.assign(model, new WebAssembly.Instance(module, { env: { memory }, math, inputs, model }).exports);
    }
    return model;
  }
}

function loadTables(tables: readonly Table[]): WebAssembly.Exports {
  const exports = instantiate(inputsModule()) as InputsExports;
  for (const { time, values, period, isStep } of tables) {
    const address = exports.addTable(time.length, period, isStep) >>> 0;
    const data = new Float64Array(exports.memory.buffer, address, 2 * time.length);
    data.set(time);
    data.set(values, time.length);
  }
  return exports;
}
