import { INPUTS_WASM } from "../generated/inputs-wasm.js";
import { KERNEL_WASM } from "../generated/kernel-wasm.js";
import { MATH_WASM } from "../generated/math-wasm.js";
import { compileEmbedded, reserving } from "./start.js";

interface Modules {
  readonly kernel: WebAssembly.Module;
  readonly math: WebAssembly.Exports;
}

let modules: Modules | undefined;

/** The prebuilt modules, compiled on first use. All models share their machine code. */
export function prebuiltModules(): Modules {
  modules ??= { kernel: compileEmbedded(KERNEL_WASM), math: instantiate(compileEmbedded(MATH_WASM)) };
  return modules;
}

/** For a module that imports nothing, and has its own memory. */
export function instantiate(module: WebAssembly.Module): WebAssembly.Exports {
  return reserving(() => new WebAssembly.Instance(module)).exports;
}

let inputs: WebAssembly.Module | undefined;

/** Only a model with inputs needs it, and has an instance of its own. */
export function inputsModule(): WebAssembly.Module {
  inputs ??= compileEmbedded(INPUTS_WASM);
  return inputs;
}
