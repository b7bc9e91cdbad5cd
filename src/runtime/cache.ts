import { compile, type Variant } from "../compile/program.js";
import type { CheckedModel } from "../model/types.js";
import { Kernel } from "./kernel.js";

/** Each holds a wasm memory, so only the most recently used are kept. */
const KEPT_KERNELS = 12;

const kernels = new Map<string, Kernel>();
const fingerprints = new WeakMap<CheckedModel, string>();

/** Models are known by their content, since a copy that went through `postMessage` or a file is a new object. */
export function kernelFor(model: CheckedModel, variant: Variant): Kernel {
  if (!fingerprints.has(model)) fingerprints.set(model, JSON.stringify(model.source) + (model.derivation ?? ""));
  const key =
    JSON.stringify([variant.controls, variant.schedule ?? [], variant.measures ?? []]) + fingerprints.get(model);
  const kernel = kernels.get(key) ?? new Kernel(compile(model, variant));
  kernels.delete(key);
  kernels.set(key, kernel);
  if (kernels.size > KEPT_KERNELS) kernels.delete(kernels.keys().next().value as string);
  return kernel;
}
