import { InputError } from "../../errors.js";
import { checkModel } from "../../model/check.js";
import type { Expression } from "../../model/expression.js";
import { parseFormula } from "../../model/formula.js";
import { badOption, isMapping } from "../../model/options.js";
import { unknownName } from "../../model/suggest.js";
import type { CheckedModel } from "../../model/types.js";
import type { Field } from "../field/field.js";
import { freeName } from "../options.js";
import type { InfectionOptions } from "./types.js";

/** The places of the infected states, in the model's order. An indexed name stands for all its elements. */
export function readInfected(model: CheckedModel, { infected = model.infected }: InfectionOptions): number[] {
  if (!Array.isArray(infected) || infected.some((name) => typeof name !== "string")) {
    throw badOption("infected", 'a list of states, as in ["E", "I"]', infected);
  }
  if (infected.length === 0) {
    throw new InputError({
      code: "missing",
      path: "infected",
      message: "R0 needs to know which states carry the infection",
      hint: "Add a list such as infected: [E, I] to the model, or give the option infected.",
    });
  }
  const names = model.states.map(({ name }) => name);
  const elements: string[] = infected.flatMap((name) => model.families.get(name) ?? name);
  const unknown = elements.filter((name) => !names.includes(name));
  if (unknown.length > 0) throw new InputError(unknown.map((name) => unknownName(name, names, "infected", "state")));
  return names.flatMap((name, i) => (elements.includes(name) ? i : []));
}

/**
 * Writes out new infections that are given with subscripts, as in E[i]. Each becomes a definition of the model that is
 * returned, so that its indices mean what they do everywhere else.
 */
export function withoutSubscripts(model: CheckedModel, options: InfectionOptions): [CheckedModel, InfectionOptions] {
  if (!isMapping(options.new)) return [model, options];
  let extended = model;
  const entries = Object.entries(options.new).flatMap(([key, text]) => {
    const [, family = "", subscripts] = /^(.*?)\s*(\[.*)$/.exec(key) ?? [];
    const elements = model.families.get(family);
    if (!elements) return [[key, text]];
    const { source } = extended;
    const name = freeName(source, `new_${family}`);
    try {
      extended = checkModel({ ...source, definitions: { ...source.definitions, [name + subscripts]: text } });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.problems.map((problem) => ({ ...problem, path: `new.${key}` })));
    }
    return elements.map((element) => [element, name + element.slice(family.length)]);
  });
  return [extended, { ...options, new: Object.fromEntries(entries) }];
}

export function readNewInfections(
  { model, names, graph }: Field,
  infected: readonly number[],
  options: InfectionOptions,
): { state: number; value: Expression }[] | undefined {
  if (options.new === undefined) return undefined;
  if (!isMapping(options.new) || Object.keys(options.new).length === 0) {
    throw badOption("new", 'infected states with their new infections, as in { E: "beta*S*I" }', options.new);
  }
  return Object.entries(options.new).map(([name, text]) => {
    const state = names.indexOf(name);
    const path = `new.${name}`;
    if (!infected.includes(state)) {
      throw new InputError(
        unknownName(
          name,
          infected.map((i) => names[i]),
          "new",
          "infected state",
        ),
      );
    }
    const value = parseFormula(model, text, path);
    graph.lower(value, path);
    return { state, value };
  });
}
