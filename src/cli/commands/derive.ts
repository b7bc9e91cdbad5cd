import type { Command } from "commander";
import { type DeriveOptions, derive } from "../../symbolic/derive.js";
import { addModelFlags, type ModelFlags, overrides } from "../flags.js";
import { loadModelFor } from "../load-model.js";
import { addOutputFlags, deliver } from "../output.js";

export function define(command: Command): void {
  addModelFlags(command).option("--format <format>", "text (default), or latex");
  addOutputFlags(command, ".tex, .txt or .json").action(
    (source: string, flags: ModelFlags & Pick<DeriveOptions, "format">) => {
      const model = loadModelFor(command, source);
      const set = overrides(flags);
      return deliver(command, {
        compute: () => derive(model, { format: flags.format, set }),
        summary: ({ listing }) => listing,
        files: {
          ".tex": () => derive(model, { format: "latex", set }).listing,
          ".txt": () => derive(model, { format: "text", set }).listing,
        },
      });
    },
  );
}
