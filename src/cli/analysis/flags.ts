import type { Command } from "commander";
import type { SearchOptions } from "../../analysis/equilibria/types.js";
import { parseNumber } from "../../input/number.js";
import { badOption } from "../../model/options.js";
import { addModelFlags, assignments, given, type ModelFlags, numberFlag, overrides, repeatedFlag } from "../flags.js";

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

export function parseRange(text: string, path: string): number[] {
  const parts = text.split(":");
  if (parts.length !== 2) throw badOption(path, "two numbers with a colon between, as in 0:1", text);
  return parts.map((part) => parseNumber(part.trim(), path));
}
