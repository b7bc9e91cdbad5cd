import { compile, type Variant } from "../compile/program.js";
import type { CheckedModel } from "../model/types.js";
import { Kernel } from "./kernel.js";

/** Each holds a wasm memory, so only the most recently used are kept. */
const KEPT_KERNELS = 12;

const kernels = new Map<string, Kernel>();
const identities = new WeakMap<CheckedModel, number>();
let nextIdentity = 0;

export function kernelFor(model: CheckedModel, variant: Variant): Kernel {
  if (!identities.has(model)) identities.set(model, nextIdentity++);
  const key = JSON.stringify([identities.get(model), variant.controls, variant.schedule ?? [], variant.measures ?? []]);
  const kernel = kernels.get(key) ?? new Kernel(compile(model, variant));
  kernels.delete(key);
  kernels.set(key, kernel);
  if (kernels.size > KEPT_KERNELS) kernels.delete(kernels.keys().next().value as string);
  return kernel;
}
