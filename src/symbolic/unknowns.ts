// Prepares a model's measures and constants to choose, which are single numbers that the derivation must vary.
import { type Expression, withChildren } from "../model/expression.js";
import type { CheckedConstraint, CheckedModel } from "../model/types.js";
import { controlsOfForm, namesReached } from "../model/uses.js";

/** Each measure gets a name that can be shown, and parameters that follow a constant become definitions. */
export function withUnknownsNamed(model: CheckedModel): CheckedModel {
  const constants = controlsOfForm(model, "constant");
  if (constants.length + model.measures.length === 0) return model;
  const declared = [...model.parameters, ...model.states, ...model.controls, ...model.inputs, ...model.definitions];
  const taken = [...declared.map(({ name }) => name), ...model.families.keys()];
  let letter = "M";
  while (taken.some((name) => name === letter || name.startsWith(`${letter}_`))) letter += "M";
  const names = new Map(
    model.measures.map(({ name }, k) => [name, model.measures.length > 1 ? `${letter}_${k + 1}` : letter]),
  );
  const renamed = (part: Expression): Expression =>
    part.kind === "name" ? { ...part, name: names.get(part.name) ?? part.name } : withChildren(part, renamed);
  const inConstraint = (each: CheckedConstraint): CheckedConstraint => ({
    ...each,
    left: renamed(each.left),
    right: renamed(each.right),
  });
  const follows = ({ value }: { value: Expression }): boolean =>
    constants.length > 0 && value.kind !== "number" && constants.some((name) => namesReached(model, [value]).has(name));
  const { objective } = model;
  return {
    ...model,
    parameters: model.parameters.filter((parameter) => !follows(parameter)),
    definitions: [...model.parameters.filter(follows), ...model.definitions],
    measures: model.measures.map((measure) => ({ ...measure, name: names.get(measure.name) as string })),
    objective: objective && { ...objective, terminal: objective.terminal && renamed(objective.terminal) },
    finalConstraints: model.finalConstraints.map(inConstraint),
  };
}
