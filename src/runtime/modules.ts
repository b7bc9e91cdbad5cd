import { KERNEL_BASE64, MATH_BASE64 } from "../generated/wasm.js";

interface Modules {
  readonly kernel: WebAssembly.Module;
  readonly math: WebAssembly.Exports;
}

let modules: Modules | undefined;

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** The prebuilt modules, compiled on first use. All models share their machine code. */
export function prebuiltModules(): Modules {
  try {
    modules ??= {
      kernel: new WebAssembly.Module(decode(KERNEL_BASE64)),
      math: new WebAssembly.Instance(new WebAssembly.Module(decode(MATH_BASE64))).exports,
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
