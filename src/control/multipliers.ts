import { signOf } from "../compile/program.js";
import { MOMENTS, Part } from "../layout/index.js";
import type { CheckedModel } from "../model/types.js";
import type { Parts } from "../runtime/kernel.js";
import type { ConstraintResult } from "./types.js";

export function readConstraints(model: CheckedModel, parts: Parts, time: Float64Array): ConstraintResult[] {
  const all = [...model.pathConstraints, ...model.finalConstraints];
  const forces = parts[Part.Multipliers];
  const results = all.map(({ text, operator }, index): ConstraintResult => {
    const kind = index < model.pathConstraints.length ? "path" : "final";
    if (!forces) return { constraint: text, kind, violation: Number.NaN, multiplier: Number.NaN };
    // Raising the right-hand side lowers the excess that the kernel sees, except under ">=".
    const sign = signOf(model) * (operator === ">=" ? 1 : -1);
    const force = (step: number, moment: number): number =>
      sign * (forces[(MOMENTS * step + moment) * all.length + index] ?? 0);
    const atNodes = time.map((_, k) => force(k, 0) + force(k - 1, 2) + (force(k - 1, 1) + force(k, 1)) / 2);
    const last = time.length - 1;
    return {
      constraint: text,
      kind,
      violation: (parts[Part.Violations] as Float64Array)[index],
      multiplier: atNodes.reduce((sum, value) => sum + value, 0),
      ...(kind === "path" && {
        density: atNodes.map((value, k) => (2 * value) / (time[Math.min(k + 1, last)] - time[Math.max(k - 1, 0)])),
      }),
    };
  });
  // In the order of a model file.
  return [...results.slice(model.pathConstraints.length), ...results.slice(0, model.pathConstraints.length)];
}
