import type { Command } from "commander";
import { type BuiltInModel, models } from "../../models/index.js";
import { toJson } from "../../output/json.js";
import { paragraphs } from "../format.js";
import { addOutputFlags, deliver } from "../output.js";

export function define(command: Command): void {
  command.argument("[name]", "the built-in model to print");
  addOutputFlags(command, ".yaml or .json").action((name?: string) => {
    if (name === undefined) return deliver(command, { compute: () => models(), summary: list });
    const text = ({ text }: BuiltInModel): string => text;
    return deliver(command, {
      compute: () => models(name),
      summary: text,
      // Whatever its format, the file is one that the other commands can read.
      files: { ".yaml": text, ".yml": text, ".json": ({ model }) => `${toJson(model, 2)}\n` },
    });
  });
}

function list(all: readonly BuiltInModel[]): string {
  return paragraphs(
    all.map(({ name, description }) => `${name}\n  ${description}`).join("\n"),
    "To edit one: ecosweep models NAME -o my-model.yaml",
  );
}
