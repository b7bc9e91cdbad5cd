import { isNode, parseDocument } from "yaml";
import { evaluateValues, overrideVector } from "../compile/values.js";
import { parseModel } from "../input/parse-model.js";
import { checkModel } from "../model/check.js";
import type { Formula, Model } from "../model/types.js";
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
  /** The controls that can be optimised: none, without an objective. */
  readonly controls: readonly { readonly name: string; readonly remark: string }[];
}

/** Throws an `InputError` whose problems have their lines. */
export function outlineOf(text: string): Outline {
  const model = parseModel(text);
  const file = parseDocument(text);
  const remarkOn = (...path: string[]): string => {
    const node = file.getIn(path, true);
    return isNode(node) && node.comment ? node.comment.split("\n")[0].trim() : "";
  };
  const knobsOf = (section: Knob["section"], formulas: [string, Formula | undefined][]): Knob[] =>
    formulas.map(([name, formula]) => ({ name, section, formula, remark: remarkOn(section, name) }));
  const controls = knobsOf(
    "controls",
    Object.entries(model.controls ?? {}).map(([name, { idle }]) => [name, idle]),
  );
  const { end } = model.time;
  const knobs = [
    ...(model.objective ? [] : controls),
    ...knobsOf("parameters", Object.entries(model.parameters ?? {})),
    ...knobsOf("states", Object.entries(model.states)),
    // A final time that is a formula moves with its parameters.
    ...knobsOf("time", typeof end === "number" ? [["time.end", end]] : []),
  ];
  return { text, model, knobs, controls: model.objective ? controls : [] };
}

/** The value of every knob, with those that are formulas following the rest. */
export function valuesOf({ model }: Outline, set: State["set"]): Map<string, number> {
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
