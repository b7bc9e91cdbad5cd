import { resolveValues } from "../../compile/values.js";
import type { CheckedModel, Overrides } from "../../model/types.js";
import { controlForms } from "../../model/uses.js";
import { setterOf } from "../../plans/draft.js";
import type { WithHelpers } from "../../plans/helpers.js";
import { byName } from "../../run/trajectory.js";
import { readImpulses } from "../impulses.js";
import type { ConstraintResult, SolveResult } from "../types.js";

/** The result of a rewritten model, as that of the model which the user wrote. No helper shows in it. */
export function present(model: CheckedModel, helpers: WithHelpers, set: Overrides, inner: SolveResult): SolveResult {
  const { firstEvent, carried } = helpers;
  const events = inner.events
    .map(({ event, time }) => ({ event: event - firstEvent, time }))
    .filter(({ event }) => event >= 0 && event < model.events.length);
  /** Drops the outer row of a first or last jump that only helpers make. */
  const trimmer = (time: Float64Array) => {
    const isSpare = (outer: number, inward: number): boolean =>
      time.length > 2 && time[outer] === time[outer + inward] && !events.some((firing) => firing.time === time[outer]);
    const [first, end] = [Number(isSpare(0, 1)), time.length - Number(isSpare(time.length - 1, -1))];
    return (series: Float64Array): Float64Array => series.slice(first, end);
  };
  const trim = trimmer(inner.time);
  const ofStates = <T, U>(values: Record<string, T>, convert: (value: T) => U): Record<string, U> =>
    byName(model.states, (i) => convert(values[model.states[i].name]));
  const ofControls = <T, U>(values: Record<string, T>, convert: (value: T, i: number) => U): Record<string, U> =>
    byName(model.controls, (i) => {
      const { name } = model.controls[i];
      return convert(values[carried.includes(name) ? setterOf(name) : name], i);
    });

  const forms = controlForms(model);
  const time = trim(inner.time);
  const controls = ofControls(inner.controls, trim);
  const constants = Object.fromEntries(
    model.controls.flatMap(({ name, constant }) => (constant ? [[name, set[name] ?? controls[name][0] ?? NaN]] : [])),
  );
  const states = ofStates(inner.states, trim);
  // Before the first jump, a state whose initial value is chosen does not have it yet.
  if (time.length > 1 && time[0] === time[1]) {
    const { initial } = resolveValues(model, { ...set, ...constants });
    for (const [i, { name }] of model.states.entries()) states[name][0] = initial[i];
  }
  const constraints = presentConstraints(model, helpers, inner.constraints, trim);
  const { message, failure } = inner;
  return {
    ...inner,
    time,
    states,
    controls,
    final: ofStates(inner.final, (value) => value),
    events,
    ...(message && { message: withOwnNames(model, message) }),
    ...(failure && !Object.hasOwn(states, failure.equation) && { failure: { ...failure, equation: "objective" } }),
    warnings: inner.warnings.map((warning) => withOwnNames(model, warning)),
    constants,
    impulses: readImpulses(model, { time, controls }, events),
    costates: ofStates(inner.costates, trim),
    switchingFunction: ofControls(inner.switchingFunction, trim),
    switches: ofControls(inner.switches, (list, i) => (forms[i] === "impulse" ? [] : list)),
    singularIntervals: ofControls(inner.singularIntervals, (list, i) => (forms[i] === "continuous" ? list : [])),
    constraints,
    violation: Math.max(0, ...constraints.map(({ violation }) => violation)),
    optima: inner.optima.map((optimum) => {
      const cut = trimmer(optimum.time);
      return { ...optimum, time: cut(optimum.time), controls: ofControls(optimum.controls, cut) };
    }),
  };
}

function presentConstraints(
  model: CheckedModel,
  helpers: WithHelpers,
  results: readonly ConstraintResult[],
  trim: (series: Float64Array) => Float64Array,
): ConstraintResult[] {
  const { finalConstraints, pathConstraints } = helpers.model;
  // Corners may have added constraints of either kind, after these.
  const firstPath = results.filter(({ kind }) => kind === "final").length;
  return helpers.constraints.map((constraints, i) => {
    const parts = constraints.map((each) =>
      finalConstraints.includes(each)
        ? results[finalConstraints.indexOf(each)]
        : results[firstPath + pathConstraints.indexOf(each)],
    );
    const [{ constraint, density }] = parts;
    const isFinal = i < model.finalConstraints.length;
    return {
      constraint,
      kind: isFinal ? "final" : "path",
      violation: Math.max(...parts.map(({ violation }) => violation)),
      multiplier: parts.reduce((sum, { multiplier }) => sum + multiplier, 0),
      ...(density && !isFinal && { density: trim(density) }),
    };
  });
}

function withOwnNames({ measures }: CheckedModel, text: string): string {
  return text
    .replace(
      /(?:integral|mean|maximum|minimum|at)#\d+/g,
      (name) => measures.find((each) => each.name === name)?.text ?? name,
    )
    .replace(/corner#\d+/g, "a corner's slack")
    .replace(/#(?:setter|sum|first)\b/g, "");
}
