import { compile, type Variant } from "../compile/program.js";
import type { CheckedModel } from "../model/types.js";
import { Kernel } from "./kernel.js";

/** Each holds a wasm memory, so only the most recently used are kept. */
const KEPT_KERNELS = 12;

const kernels = new Map<string, unknown>();
const fingerprints = new WeakMap<CheckedModel, string>();

export function kernelFor(model: CheckedModel, variant: Variant): Kernel {
  const { controls, schedule = [], measures = [] } = variant;
  return remembered(model, [controls, schedule, measures], () => new Kernel(compile(model, variant)));
}

/** Models are known by their content, since a copy that went through `postMessage` or a file is a new object. */
export function remembered<T>(model: CheckedModel, variant: readonly unknown[], link: () => T): T {
  if (!fingerprints.has(model)) fingerprints.set(model, JSON.stringify(model.source) + (model.derivation ?? ""));
  const key = JSON.stringify(variant) + fingerprints.get(model);
  const kernel = kernels.has(key) ? (kernels.get(key) as T) : link();
  kernels.delete(key);
  kernels.set(key, kernel);
  if (kernels.size > KEPT_KERNELS) kernels.delete(kernels.keys().next().value as string);
  return kernel;
}
