import type { Command } from "commander";
import type { Columns } from "../../output/csv.js";
import { strategies } from "../../strategies/strategies.js";
import type { StrategiesOptions, StrategiesResult } from "../../strategies/types.js";
import { rankingTable, ratioTable, strategyName } from "../../strategies/wording.js";
import {
  addCostFlags,
  addModelFlags,
  addSolverFlags,
  given,
  type ModelFlags,
  overrides,
  solverOptions,
} from "../flags.js";
import { formatTable, formatWarnings, paragraphs } from "../format.js";
import { loadModelFor } from "../load-model.js";
import { addResultFlags, deliver } from "../output.js";

type Flags = ModelFlags & Omit<StrategiesOptions, "set">;

export function define(command: Command): void {
  addCostFlags(addSolverFlags(addModelFlags(command)));
  addResultFlags(command).action((source: string, flags: Flags) => {
    const model = loadModelFor(command, source);
    const { cost, effect } = flags;
    return deliver(command, {
      model,
      compute: () => strategies(model, { ...solverOptions(flags), ...given({ cost, effect, set: overrides(flags) }) }),
      summary,
      table,
      succeeded: ({ status }) => status === "ok",
    });
  });
}

function summary({ strategies, sense, cost, effect, warnings }: StrategiesResult): string {
  return paragraphs(
    `Strategies, best first (${sense} the objective; the gain is over no control):`,
    formatTable(rankingTable(strategies)),
    cost !== undefined && `Cost ${cost} against effect ${effect}, cheapest first:`,
    cost !== undefined && formatTable(ratioTable({ strategies, effect })),
    formatWarnings(warnings),
  );
}

function table({ strategies, cost }: StrategiesResult): Columns {
  const ratios = ["cost", "effect", "acer", "icer", "dominated", "extendedlyDominated"] as const;
  const fields = ["status", "rank", "objective", "gain", ...(cost === undefined ? [] : ratios)] as const;
  return Object.fromEntries([
    ["controls", strategies.map(({ controls }) => strategyName(controls))],
    ...fields.map((field) => [field, strategies.map((strategy) => strategy[field])]),
    ...Object.keys(strategies[0].final).map((name) => [`final.${name}`, strategies.map(({ final }) => final[name])]),
    ...Object.keys(strategies[0].constants ?? {}).map((name) => [
      `constants.${name}`,
      strategies.map(({ constants }) => constants?.[name]),
    ]),
    // Last, since scripts may read the others by position.
    ...(cost === undefined ? [] : [["addedEffect", strategies.map(({ addedEffect }) => addedEffect)]]),
  ]);
}
