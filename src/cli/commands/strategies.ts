import type { Command } from "commander";
import { strategies } from "../../strategies/strategies.js";
import type { StrategiesOptions, StrategiesResult } from "../../strategies/types.js";
import { strategyName, verdictOf } from "../../strategies/wording.js";
import { addModelFlags, addSolverFlags, given, type ModelFlags, overrides, solverOptions } from "../flags.js";
import { type Cell, formatTable, formatWarnings, paragraphs } from "../format.js";
import { loadModel } from "../load-model.js";
import { addOutputFlags, deliver } from "../output.js";
import type { Columns } from "../serialize.js";

type Flags = ModelFlags & Omit<StrategiesOptions, "set">;

export function addCostFlags(command: Command): Command {
  return command
    .option("--cost <measure>", 'what a strategy spends, as in "integral(3*u1 + u2)"')
    .option("--effect <measure>", 'what it achieves, more being better, as in "final(X)" or "integral(-I)"');
}

export function define(command: Command): void {
  addCostFlags(addSolverFlags(addModelFlags(command)));
  addOutputFlags(command, ".json, .csv or .svg").action((source: string, flags: Flags) => {
    const model = loadModel(source);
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
  const ranking = strategies.map(({ rank, controls, objective, gain, status }): Cell[] => [
    rank,
    strategyName(controls),
    objective,
    gain,
    status,
  ]);
  const ratios = strategies
    .filter(({ rank }) => rank !== null)
    .sort((a, b) => (a.cost ?? 0) - (b.cost ?? 0))
    .map((each): Cell[] => [
      strategyName(each.controls),
      each.cost,
      each.effect,
      each.acer,
      each.icer,
      verdictOf(each),
    ]);
  return paragraphs(
    `Strategies, best first (${sense} the objective; the gain is over no control):`,
    formatTable([["rank", "controls", "objective", "gain", "status"], ...ranking]),
    cost !== undefined && `Cost ${cost} against effect ${effect}, cheapest first:`,
    cost !== undefined && formatTable([["controls", "cost", "effect", "ACER", "ICER", ""], ...ratios]),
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
  ]);
}
