import { signOf } from "../compile/program.js";
import { evaluateValues } from "../compile/values.js";
import { Outcome, Summary } from "../layout/index.js";
import type { CheckedModel } from "../model/types.js";
import type { KernelOutput } from "../runtime/kernel.js";

// What single runs and batches share, in making the kernel's rows and reading them.

/** Writes one row of `inputs` for each start. Controls in `idle` are held at their idle values, unless overridden. */
export function writeInputs(
  model: CheckedModel,
  inputs: Float64Array,
  row: number,
  overrides: Float64Array,
  idle: readonly number[],
  starts: number,
): void {
  const width = overrides.length + 1;
  const firstControl = overrides.length - 1 - model.controls.length;
  const controls = idle.length > 0 ? evaluateValues(model, overrides).controls : [];
  for (let start = 0; start < starts; start++) {
    const at = (row * starts + start) * width;
    inputs.set(overrides, at);
    for (const control of idle) inputs[at + firstControl + control] = controls[control].idle;
    inputs[at + width - 1] = start;
  }
}

export function summaryOf({ summaries, summaryLength }: KernelOutput, row: number): Float64Array {
  return summaries.subarray(row * summaryLength, (row + 1) * summaryLength);
}

/** In the model's own sense. */
export function objectiveOf(model: CheckedModel, minimised: number): number {
  return model.objective ? signOf(model) * minimised + 0 : Number.NaN;
}

export function statusOf(outcome: Outcome): "success" | "not-converged" | "diverged" | "infeasible" | "invalid" {
  if (outcome === Outcome.Success) return "success";
  if (outcome === Outcome.Diverged) return "diverged";
  if (outcome === Outcome.Infeasible) return "infeasible";
  return outcome === Outcome.Invalid ? "invalid" : "not-converged";
}

/** Of `count` starts from row `first` on: the best that converged, or else the best that is finite and feasible. */
export function bestStart(output: KernelOutput, first: number, count: number): number {
  const ranks = { success: 0, "not-converged": 1, infeasible: 2, diverged: 3, invalid: 3 };
  let best = first;
  for (let row = first + 1; row < first + count; row++) {
    const [candidate, holder] = [summaryOf(output, row), summaryOf(output, best)];
    const lead = ranks[statusOf(holder[Summary.Outcome])] - ranks[statusOf(candidate[Summary.Outcome])];
    if (lead > 0 || (lead === 0 && candidate[Summary.Objective] < holder[Summary.Objective])) best = row;
  }
  return best;
}

export function isOutdone(output: KernelOutput, best: number, accuracy: number): boolean {
  const objective = summaryOf(output, best)[Summary.Objective];
  return output.parts.some((_, row) => {
    const summary = summaryOf(output, row);
    return (
      statusOf(summary[Summary.Outcome]) === "not-converged" &&
      summary[Summary.Objective] < objective - 100 * accuracy * Math.abs(objective)
    );
  });
}
