import { evaluateValues, overrideVector } from "../compile/values.js";
import { parseModel } from "../input/parse-model.js";
import { checkModel } from "../model/check.js";
import type { ControlDefinition, Formula, Model } from "../model/types.js";
import { meaningsOf } from "../plot/meanings.js";
import type { State } from "./state.js";

/** A number that the user can move. */
export interface Knob {
  readonly name: string;
  readonly section: "parameters" | "states" | "controls" | "time";
  /** As the file gives it. */
  readonly formula: Formula | undefined;
  /** The comment beside it in the file. */
  readonly remark: string;
}

/** What the page needs to know of a model that has no errors. */
export interface Outline {
  readonly text: string;
  readonly model: Model;
  readonly knobs: readonly Knob[];
  /** Those that are listed one by one: not the elements of a long index. */
  readonly states: readonly { readonly name: string; readonly remark: string }[];
  /** The controls that can be optimised: none, without an objective. */
  readonly controls: readonly { readonly name: string; readonly remark: string }[];
}

/** An indexed name with more elements than this would bury the other sliders. */
const MOST_ELEMENTS = 8;

/** Throws an `InputError` whose problems have their lines. */
export function outlineOf(text: string, files?: State["files"]): Outline {
  const model = parseModel(text, { files });
  const checked = checkModel(model);
  const meanings = meaningsOf(checked);
  const values = valuesOf({ model }, {});
  const hidden = new Set([...checked.families.values()].filter(({ length }) => length > MOST_ELEMENTS).flat());
  const knobsOf = (section: Exclude<Knob["section"], "time">): Knob[] =>
    checked[section].map(({ name }) => {
      const written = Object.hasOwn(model[section] ?? {}, name) ? model[section]?.[name] : values.get(name);
      const formula = (typeof written === "object" ? (written as ControlDefinition).idle : written) as Knob["formula"];
      return { name, section, formula, remark: meanings.get(name) ?? "" };
    });
  const isListed = ({ name }: Knob): boolean => !hidden.has(name);
  const [controls, states] = [knobsOf("controls"), knobsOf("states").filter(isListed)];
  const { end } = model.time;
  const knobs: Knob[] = [
    ...[...(model.objective ? [] : controls), ...knobsOf("parameters")].filter(isListed),
    ...states,
    // A final time that is a formula moves with its parameters.
    ...(typeof end === "number" ? [{ name: "time.end", section: "time", formula: end, remark: "" } as const] : []),
  ];
  return { text, model, knobs, states, controls: model.objective ? controls : [] };
}

/** The value of every knob, with those that are formulas following the rest. */
export function valuesOf({ model }: Pick<Outline, "model">, set: State["set"]): Map<string, number> {
  const checked = checkModel(model);
  const { parameters, initial, controls, end } = evaluateValues(checked, overrideVector(checked, set));
  return new Map([
    ...checked.parameters.map(({ name }, i) => [name, parameters[i]] as const),
    ...checked.states.map(({ name }, i) => [name, initial[i]] as const),
    ...checked.controls.map(({ name }, i) => [name, controls[i].idle] as const),
    ["time.end", end],
  ]);
}

/** Drops the choices that a model has no place for. A value retyped in the file wins over its slider. */
export function fitState(state: State, outline: Outline, earlier?: Outline): State {
  const formulas = new Map(outline.knobs.map(({ name, formula }) => [name, formula]));
  const retyped = (name: string): boolean =>
    earlier?.knobs.some((knob) => knob.name === name && knob.formula !== formulas.get(name)) ?? false;
  const { sweep } = state;
  const sides = new Set([sweep?.x.name, sweep?.y.name].filter((name) => name && formulas.has(name)));
  return {
    ...state,
    set: Object.fromEntries(Object.entries(state.set).filter(([name]) => formulas.has(name) && !retyped(name))),
    idle: outline.controls.map(({ name }) => name).filter((name) => state.idle.includes(name)),
    sweep: sides.size === 2 ? sweep : undefined,
  };
}
