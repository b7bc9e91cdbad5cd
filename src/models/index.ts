import { InputError } from "../errors.js";
import { parseModel } from "../input/parse-model.js";
import { checkType } from "../model/options.js";
import { unknownName } from "../model/suggest.js";
import type { Model } from "../model/types.js";
import { delayedToxicant } from "./delayed-toxicant.js";
import { pesticides } from "./pesticides.js";
import { seir } from "./seir.js";
import { sundarbans } from "./sundarbans.js";
import { toxicFishery } from "./toxic-fishery.js";
import { wetland } from "./wetland.js";

export interface BuiltInModel {
  readonly name: string;
  readonly description: string;
  /** The model file. Its comments give the paper, the assumed values and the departures from print. */
  readonly text: string;
  readonly model: Model;
}

const TEXTS: Readonly<Record<string, string>> = {
  "toxic-fishery": toxicFishery,
  pesticides,
  "delayed-toxicant": delayedToxicant,
  sundarbans,
  wetland,
  seir,
};

const parsed = new Map<string, BuiltInModel>();

export function builtInNames(): string[] {
  return Object.keys(TEXTS);
}

/** All the built-in models or, given a name, that one: `solve(models("sundarbans").model)`. */
export function models(): BuiltInModel[];
export function models(name: string): BuiltInModel;
export function models(name?: string): BuiltInModel | BuiltInModel[] {
  checkType(name, "name", "string");
  return name === undefined ? builtInNames().map(builtIn) : builtIn(name);
}

function builtIn(name: string): BuiltInModel {
  if (!Object.hasOwn(TEXTS, name)) throw new InputError(unknownName(name, builtInNames(), undefined, "built-in model"));
  let entry = parsed.get(name);
  if (!entry) {
    const text = TEXTS[name];
    const model = parseModel(text, { file: name });
    entry = Object.freeze({ name, description: model.description ?? "", text, model });
    parsed.set(name, entry);
  }
  return entry;
}
