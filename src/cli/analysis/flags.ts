import type { Command, Option } from "commander";
import type { SearchOptions } from "../../analysis/equilibria/types.js";
import type { InfectionOptions } from "../../analysis/reproduction/types.js";
import { parseNumber } from "../../input/number.js";
import { badOption } from "../../model/options.js";
import {
  addModelFlags,
  assignments,
  given,
  listFlag,
  type ModelFlags,
  numberFlag,
  overrides,
  repeatedFlag,
} from "../flags.js";

export interface SearchFlags extends ModelFlags {
  readonly region?: readonly string[];
  readonly seed?: number;
}

/** Adds the model and the flags of `SearchOptions`. Read them with `searchOptions`. */
export function addSearchFlags(
  command: Command,
  regionHelp = "keep the search for a state within these limits",
): Command {
  return addModelFlags(command)
    .addOption(repeatedFlag("--region <state=min:max>", regionHelp))
    .addOption(numberFlag("--seed <n>", "seed of the starting points (default 1)"));
}

export function searchOptions(flags: SearchFlags): SearchOptions {
  const region = assignments(flags.region, "--region", (text, path) => {
    const [min, max] = parseRange(text, path);
    return { min, max };
  });
  return given({ set: overrides(flags), region, seed: flags.seed });
}

export function periodFlag(): Option {
  return numberFlag(
    "--period <time>",
    "for the cycles of a model that depends on time: the period with which it repeats",
  );
}

export interface InfectionFlags {
  readonly infected?: readonly string[];
  readonly new?: readonly string[];
}

/** Adds the flags of `InfectionOptions`. Read them with `infectionOptions`. */
export function addInfectionFlags(command: Command): Command {
  return command
    .addOption(listFlag("--infected <states>", "for R0: the states that carry the infection (default: the model's)"))
    .addOption(
      repeatedFlag("--new <state=expr>", "for R0: the new infections into a state, in place of all those recognised"),
    );
}

export function infectionOptions(flags: InfectionFlags): InfectionOptions {
  return given({ infected: flags.infected, new: assignments(flags.new, "--new", (text) => text) });
}

export function parseRange(text: string, path: string): number[] {
  const parts = text.split(":");
  if (parts.length !== 2) throw badOption(path, "two numbers with a colon between, as in 0:1", text);
  return parts.map((part) => parseNumber(part.trim(), path));
}
