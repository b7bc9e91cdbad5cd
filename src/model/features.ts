import { InputError, type Problem } from "../errors.js";
import { LIMITS, overLimit } from "./limits.js";
import type { CheckedEvent, CheckedModel } from "./types.js";

function eventWhere(test: (event: CheckedEvent) => unknown): (model: CheckedModel) => string | undefined {
  return ({ events }) => (events.some(test) ? `events.${events.findIndex(test)}` : undefined);
}

/** The parts of a model that not every command can take. Each finds the path of its first use. */
const FEATURES = {
  inputs: ({ inputs }: CheckedModel): string | undefined => inputs[0] && `inputs.${inputs[0].name}`,
  events: eventWhere(() => true),
  "timed events": eventWhere(({ trigger }) => trigger.kind !== "when"),
  "triggered events": eventWhere(({ trigger }) => trigger.kind === "when"),
  "events that stop the run": eventWhere(({ stop }) => stop),
};

export type Feature = keyof typeof FEATURES;

/**
 * Throws an `InputError` if the model uses a feature that `command` cannot take, so that none is ever ignored.
 * Each reason is a sentence or two: why, and what to do instead.
 */
export function refuseFeatures(model: CheckedModel, command: string, reasons: Partial<Record<Feature, string>>): void {
  const problems = Object.entries(reasons).flatMap(([feature, hint]): Problem | [] => {
    const path = FEATURES[feature as Feature](model);
    return path ? { code: "unsupported", path, message: `${command} cannot take a model with ${feature}`, hint } : [];
  });
  if (problems.length > 0) throw new InputError(problems);
}

/** For a command that works with full matrices of the states. */
export function refuseManyStates({ states }: CheckedModel, command: string): void {
  if (states.length <= LIMITS.coupledStates) return;
  const hint = `The model has ${states.length}. Simulations and their sweeps take up to ${LIMITS.states}.`;
  throw new InputError({ ...overLimit(`states for ${command}`, LIMITS.coupledStates, "states"), hint });
}
