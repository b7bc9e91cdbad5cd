import { KERNEL_BYTES, MATH_BYTES, TEXT, UNPACKER } from "../generated/wasm.js";
import { Packing } from "../layout/packing.js";

interface Modules {
  readonly kernel: WebAssembly.Module;
  readonly math: WebAssembly.Exports;
}

let modules: Modules | undefined;

function exportsOf(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Exports {
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
}

function unpacked(): Uint8Array<ArrayBuffer> {
  const { memory, unpack } = exportsOf(new Uint8Array(UNPACKER)) as {
    memory: WebAssembly.Memory;
    unpack(end: number): void;
  };
  const text = new Uint8Array(memory.buffer, Packing.TextAddress);
  new TextEncoder().encodeInto(TEXT, text);
  unpack(Packing.TextAddress + TEXT.length);
  return text.subarray(TEXT.length);
}

/** The prebuilt modules, compiled on first use. All models share their machine code. */
export function prebuiltModules(): Modules {
  if (modules) return modules;
  try {
    const bytes = unpacked();
    modules = {
      kernel: new WebAssembly.Module(bytes.subarray(0, KERNEL_BYTES)),
      math: exportsOf(bytes.subarray(KERNEL_BYTES, KERNEL_BYTES + MATH_BYTES)),
    };
    return modules;
  } catch (cause) {
    throw new Error(
      "ecosweep could not start its WebAssembly core. A content security policy must allow 'wasm-unsafe-eval' in " +
        "script-src, and the engine must support WebAssembly SIMD.",
      { cause },
    );
  }
}
