import { refuseOffGridEvents } from "../../compile/jumps.js";
import { evaluateValues, overrideVector, resolveValues } from "../../compile/values.js";
import { InputError } from "../../errors.js";
import { Detail } from "../../layout/index.js";
import type { CheckedModel, Overrides } from "../../model/types.js";
import { controlForms, controlsOfForm, instantParts, namesReached } from "../../model/uses.js";
import { withHelpers } from "../../plans/helpers.js";
import { Ranges } from "../../plans/ranges.js";
import { byElement, separateConstants } from "../../plans/schedule.js";
import { searchedNames } from "../../plans/searched.js";
import { idleControls, isSet, kernelSettings } from "../../run/options.js";
import { packTable } from "../../run/schedule.js";
import type { ControlTable } from "../../run/types.js";
import { optimise, tabulate } from "../optimise.js";
import type { SolveOptions, SolveResult } from "../types.js";
import { triesCorners } from "./corners.js";
import { type PlanOptions, solveRewritten } from "./rewritten.js";
import { searchRanges, solveBySearch } from "./searched.js";

/** Whether a solve takes more than one call of the kernel on the model as it is, corners aside. */
export function isPlan(model: CheckedModel): boolean {
  const hasForms = controlForms(model).some((form) => form !== "continuous");
  return hasForms || model.measures.length > 0 || (model.events.length > 0 && model.earliestEnd !== undefined);
}

/** Solves a model of any form. */
export function solvePlan(model: CheckedModel, given: SolveOptions): SolveResult {
  checkPlan(model, given);
  if (!isPlan(model) && !triesCorners(model, given)) return optimise(model, given);
  const { controls: _, ...rest } = given;
  resolveValues(model, given.set);
  const set = holdings(model, given);
  const options: PlanOptions = { ...rest, set, guess: guessTable(model, given, set) };
  const searched = searchedNames(model, set);
  return searched.length > 0 ? solveBySearch(model, searched, options) : solveRewritten(model, options);
}

/** Refuses what makes no sense, before anything is solved. The rows of a batch are to give the `varied` names. */
export function checkPlan(model: CheckedModel, options: SolveOptions, varied: readonly string[] = []): void {
  kernelSettings(true, options, Detail.Everything);
  const overrides = overrideVector(model, options.set);
  if (!isPlan(model) && model.events.length === 0) return;
  if (options.method === "classic" && isPlan(model)) {
    const message = "the classic sweep cannot handle held controls, constants, impulses or measures";
    throw new InputError({ code: "bad-option", path: "method", message, hint: 'Use "auto".' });
  }
  const set = { ...holdings(model, options), ...byElement(model, Object.fromEntries(varied.map((name) => [name, 0]))) };
  const free = model.controls.filter(({ name }) => !isSet(set, name));
  if (!isPlan(model) || free.some(({ constant }) => !constant)) refuseOffGridEvents(model, true);
  const atInstants = namesReached(model, instantParts(model));
  const mixed = controlsOfForm(model, "continuous").find((name) => atInstants.has(name) && !isSet(set, name));
  if (mixed !== undefined) {
    throw new InputError({
      code: "bad-control",
      path: `controls.${mixed}`,
      message: `"${mixed}" acts at all times, so its value at the instant of an event or an at() would cost nothing to change`,
      hint: 'Use a second control in the event, or give this one "every" or "constant". To add up impulses, have the event add them to a state.',
    });
  }
  // Each of these refuses what it cannot do.
  searchRanges(model, searchedNames(model, set), evaluateValues(model, overrides));
  withHelpers(model, set, new Ranges(model, overrides));
}

/** `set` by element, with the controls that `controls` leaves out held at their idle values. */
function holdings(model: CheckedModel, options: SolveOptions): Overrides {
  const values = evaluateValues(model, overrideVector(model, options.set));
  const idle = idleControls(model, options, options.set).map((i) => [model.controls[i].name, values.controls[i].idle]);
  return { ...Object.fromEntries(idle), ...byElement(model, options.set) };
}

/** The guess as columns, its constants and impulses included. */
function guessTable(model: CheckedModel, { guess }: SolveOptions, set: Overrides): ControlTable | undefined {
  if (guess === undefined) return undefined;
  const { constants, schedule } = separateConstants(model, guess, set, "guess");
  const table = tabulate(model, schedule, resolveValues(model, set));
  packTable(model, table, "guess");
  const flat = Object.entries(constants).map(([name, value]) => [
    name,
    new Float64Array(table.time.length).fill(value),
  ]);
  return { time: table.time, controls: { ...table.controls, ...Object.fromEntries(flat) } };
}
