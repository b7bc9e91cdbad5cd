import { inflateSync } from "fflate";
import { addressLimit } from "./host.js";

// The calls at which a host may refuse WebAssembly, with an error that names the reason.

/** A module with nothing in it, which any engine can compile unless it is forbidden to. */
const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

function mayCompile(): boolean {
  try {
    return Boolean(new WebAssembly.Module(Uint8Array.from(EMPTY_MODULE)));
  } catch {
    return false;
  }
}

function reasonAgainstCompiling(): string {
  if (typeof WebAssembly !== "object") return "This host has no WebAssembly, as when Node runs with --jitless.";
  if (mayCompile()) return "The engine must support WebAssembly SIMD.";
  return (
    "This host forbids compiling WebAssembly at run time, which each model needs. On a page, the content security " +
    "policy must allow 'wasm-unsafe-eval' in script-src. Some servers, such as edge workers, never allow it."
  );
}

function reasonAgainstMemory(): string {
  const limit = addressLimit();
  if (limit === Infinity) return "There is no memory or address space left for it.";
  return (
    `The address space is limited to ${(limit / 2 ** 30).toFixed(1)} GB (ulimit -v), and by default Node reserves 10 GB ` +
    "for each WebAssembly memory. Run Node 20.16 or later with --disable-wasm-trap-handler, or raise the limit."
  );
}

function failure(reason: string, cause: unknown): Error {
  return new Error(`ecosweep could not start its WebAssembly core. ${reason}`, { cause });
}

/** Compiles a prebuilt module, which is embedded deflated. */
export function compileEmbedded(base64: string): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    return new WebAssembly.Module(inflateSync(bytes) as Uint8Array<ArrayBuffer>);
  } catch (cause) {
    throw failure(reasonAgainstCompiling(), cause);
  }
}

/** Runs `create`, which makes a memory, or an instance that has one of its own. */
export function reserving<T>(create: () => T): T {
  try {
    return create();
  } catch (cause) {
    throw cause instanceof RangeError ? failure(reasonAgainstMemory(), cause) : cause;
  }
}
