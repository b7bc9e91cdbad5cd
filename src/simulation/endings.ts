import { Ending, MOST_SLIDING, MOST_SWITCHES, SMALLEST_STATE } from "../layout/flow.js";
import type { CheckedModel } from "../model/types.js";
import { rounded } from "../run/outcome.js";
import type { Failure } from "../run/types.js";

/** What the kernel says of one run. */
export interface Report {
  readonly ending: Ending;
  readonly culprit: number;
  readonly time: number;
  readonly steps: number;
  readonly errorEstimate: number;
  readonly accuracy: number;
  readonly integrator: "auto" | "adaptive" | "stiff";
}

export function hasDiverged(ending: Ending): boolean {
  return ending === Ending.BlowUp || ending === Ending.Pole || ending === Ending.Undefined;
}

export function statusOfEnding(ending: Ending): "ok" | "not-converged" | "diverged" | "invalid" {
  if (ending === Ending.Success) return "ok";
  return ending === Ending.Invalid ? "invalid" : hasDiverged(ending) ? "diverged" : "not-converged";
}

export function failureOf(model: CheckedModel, { ending, culprit, time }: Report): Failure | undefined {
  return hasDiverged(ending) ? { equation: model.states[culprit]?.name ?? "objective", time } : undefined;
}

/** Why a run did not succeed, and what to try. */
export function describeEnding(model: CheckedModel, report: Report): string | undefined {
  const { ending, culprit, steps, errorEstimate, accuracy } = report;
  const name = model.states[culprit]?.name;
  const subject = name ? `The equation of ${name}` : "The objective";
  const at = `t = ${rounded(report.time)}`;
  switch (ending) {
    case Ending.BlowUp:
      return `${subject} blows up at ${at}: ${name} grows without bound. Look for growth that nothing limits.`;
    case Ending.Pole:
      return `${subject} has a pole at ${at}: its value is not finite there, or too large for any step. Look for a denominator that reaches zero, or a logarithm of zero.`;
    case Ending.Undefined:
      return `${subject} is not finite at ${at}. Look for a logarithm or root of a negative number, or a division by zero.`;
    case Ending.Inaccurate:
      return `The estimated error is ${rounded(errorEstimate, 2)} on ${steps} steps, above the target of ${accuracy}, and shorter steps cannot bring it down. The model magnifies small errors, as a chaotic one does. Try a shorter horizon or a looser accuracy.`;
    case Ending.Underflow:
      return `${name} fell below ${SMALLEST_STATE} and was taken as 0 (underflow), but it would have grown back, so the result is not that of the equations. Model its logarithm, or add a little immigration.`;
    case Ending.OutOfSteps: {
      const cause =
        report.integrator === "adaptive"
          ? "If the model is stiff, leave out integrator."
          : "Something in the model changes very fast for so long a horizon. Try a shorter one.";
      return `The run used up its steps at ${at}, after ${steps}. ${cause}`;
    }
    case Ending.TooManySwitches:
      return `The conditions of the model switch too often to follow: the limit is ${MOST_SWITCHES} times, and the run stopped at ${at}. Try a shorter horizon, or use the mean of a fast cycle.`;
    case Ending.TooManySliding:
      return `At ${at} the states are held on more than ${MOST_SLIDING} thresholds at once, which is the limit. Replace the if by a smooth function such as tanh.`;
    case Ending.Chatter:
      return `A condition switches without end at ${at}. Replace the if by a smooth function such as tanh.`;
    case Ending.EndlessEvent:
      return `Event ${culprit} fires without end at ${at}: its firings crowd ever closer, or number more than ${MOST_SWITCHES}. Make it move the state clear of its condition, or fire less often.`;
    default:
      return undefined;
  }
}

/** `underflows` holds the state and the time of each. */
export function underflowWarnings(model: CheckedModel, underflows: Float64Array): string[] {
  return Array.from({ length: underflows.length / 2 }, (_, k) => {
    const { name } = model.states[underflows[2 * k]];
    return `${name} falls below ${SMALLEST_STATE} near t = ${rounded(underflows[2 * k + 1], 4)} and is taken as 0 (underflow), although it would later grow again.`;
  });
}
