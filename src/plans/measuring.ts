import { binary, type Expression, numeral } from "../model/expression.js";
import type { CheckedModel, Measure, NamedMeasure } from "../model/types.js";
import { namesReached, partsReached } from "../model/uses.js";
import { draftOf, helperName } from "./draft.js";
import { pointEvaluator } from "./evaluate.js";
import { addMeasure } from "./helpers.js";
import { call, named, negative, TIME } from "./syntax.js";

// Simulating a model whose objective uses measures. The integrators take the measures, which are combined afterwards.

export interface Measuring {
  /** With no measure in its objective, and perhaps with helper states and events after its own. */
  readonly model: CheckedModel;
  /** For the integrators to take. */
  readonly measures: readonly Measure[];
  /** From what they took: the part of the objective that `model` lacks, then the measures and figures asked for. */
  read(overrides: Float64Array, measured: ArrayLike<number>): Float64Array;
}

/** `figures` are expressions of the final values and of the model's measures. */
export function measuring(
  model: CheckedModel,
  asked: readonly Measure[],
  figures: readonly Expression[] = [],
): Measuring {
  const extra = asked.map(
    (measure, i): NamedMeasure => ({ ...measure, name: helperName("measure", `${i}`), text: "" }),
  );
  const terminal = measuredTerminal(model);
  const outputs = [terminal ?? numeral(0), ...extra.map(({ name }) => named(name)), ...figures];
  const used = namesReached(model, outputs);
  const all = [...model.measures, ...extra].filter(({ name }) => used.has(name));
  const milestones = all.filter(({ at }) => at);

  const draft = draftOf(model, `measuring ${JSON.stringify(milestones.map(({ name, of, at }) => [name, of, at]))}`);
  draft.measures = [];
  draft.finalConstraints = [];
  if (terminal && model.objective) draft.objective = { ...model.objective, terminal: undefined };
  for (const milestone of milestones) addMeasure(draft, milestone);

  const changing = new Set([...model.states, ...model.controls].map(({ name }) => name));
  const leaves = [...partsReached(model, outputs)].filter(
    (part) => part.kind === "delay" || (part.kind === "name" && changing.has(part.name)),
  );
  const final = (of: Expression): Measure => ({ reduction: "final", of });
  const evaluate = pointEvaluator(model, outputs, [...all.map(({ name }) => named(name)), ...leaves]);
  return {
    model: draft,
    measures: [
      final(TIME),
      ...all.map(({ name, reduction, of, from, at }) =>
        at ? final(ifReached(model, at, named(name))) : { reduction, of, from },
      ),
      ...leaves.map(final),
    ],
    read: (overrides, measured) => evaluate([...overrides, ...Array.from(measured)]),
  };
}

/** The discounted terminal term, if it uses a measure. */
function measuredTerminal(model: CheckedModel): Expression | undefined {
  const { terminal, discount } = model.objective ?? {};
  const used = namesReached(model, [terminal]);
  if (!terminal || !model.measures.some(({ name }) => used.has(name))) return undefined;
  if (!discount) return terminal;
  return binary("*", call("exp", negative(binary("*", discount, binary("-", TIME, model.start)))), terminal);
}

/** A milestone outside the run has no value. */
function ifReached({ start }: CheckedModel, time: Expression, value: Expression): Expression {
  const provided = (left: Expression, right: Expression, whenTrue: Expression): Expression => ({
    kind: "if",
    condition: { operator: "<=", left, right },
    whenTrue,
    whenFalse: numeral(Number.NaN),
  });
  return provided(start, time, provided(time, TIME, value));
}
