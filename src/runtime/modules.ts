import { COMMON, KERNEL_BYTES, TEXT } from "../generated/wasm.js";

interface Modules {
  readonly kernel: WebAssembly.Module;
  readonly math: WebAssembly.Exports;
}

let modules: Modules | undefined;

/**
 * The text's characters from "#" on, less the backslash, are digits. A low one stands for one of the `common` bytes;
 * a high one and the next spell out any other. Base64 would hide the code's repetitions, and gzip a quarter larger.
 */
function decode(common: readonly number[], text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0, high = -1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const digit = code - (code < 92 ? 35 : 36);
    if (high >= 0) bytes[length++] = 64 * high + digit;
    else if (digit < common.length) bytes[length++] = common[digit];
    high = high < 0 ? digit - common.length : -1;
  }
  return bytes.subarray(0, length);
}

/** The prebuilt modules, compiled on first use. All models share their machine code. */
export function prebuiltModules(): Modules {
  if (modules) return modules;
  const bytes = decode(COMMON, TEXT);
  try {
    modules = {
      kernel: new WebAssembly.Module(bytes.subarray(0, KERNEL_BYTES)),
      math: new WebAssembly.Instance(new WebAssembly.Module(bytes.subarray(KERNEL_BYTES))).exports,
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
