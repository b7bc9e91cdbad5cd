import { KERNEL_HEX, MATH_HEX } from "../generated/wasm.js";

interface Modules {
  readonly kernel: WebAssembly.Module;
  readonly math: WebAssembly.Exports;
}

let modules: Modules | undefined;

function decode(hex: string): Uint8Array<ArrayBuffer> {
  const digit = (at: number): number => (hex.charCodeAt(at) & 15) + 9 * (hex.charCodeAt(at) >> 6);
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digit(2 * i) + digit(2 * i + 1);
  return bytes;
}

/** The prebuilt modules, compiled on first use. All models share their machine code. */
export function prebuiltModules(): Modules {
  try {
    modules ??= {
      kernel: new WebAssembly.Module(decode(KERNEL_HEX)),
      math: new WebAssembly.Instance(new WebAssembly.Module(decode(MATH_HEX))).exports,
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
