import { INPUTS_WASM } from "../generated/inputs-wasm.js";
import { KERNEL_WASM } from "../generated/kernel-wasm.js";
import { MATH_WASM } from "../generated/math-wasm.js";

interface Modules {
  readonly kernel: WebAssembly.Module;
  readonly math: WebAssembly.Exports;
}

let modules: Modules | undefined;

function compiled(base64: string): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

/** The prebuilt modules, compiled on first use. All models share their machine code. */
export function prebuiltModules(): Modules {
  if (modules) return modules;
  try {
    modules = { kernel: compiled(KERNEL_WASM), math: new WebAssembly.Instance(compiled(MATH_WASM)).exports };
    return modules;
  } catch (cause) {
    throw new Error(
      "ecosweep could not start its WebAssembly core. A content security policy must allow 'wasm-unsafe-eval' in " +
        "script-src, and the engine must support WebAssembly SIMD.",
      { cause },
    );
  }
}

let inputs: WebAssembly.Module | undefined;

/** Only a model with inputs needs it, and has an instance of its own. */
export function inputsModule(): WebAssembly.Module {
  inputs ??= compiled(INPUTS_WASM);
  return inputs;
}
