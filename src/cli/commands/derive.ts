import type { Command } from "commander";
import { type DeriveOptions, type DeriveResult, derive } from "../../symbolic/derive.js";
import { withProgress } from "../analysis/progress.js";
import { addModelFlags, type ModelFlags, overrides } from "../flags.js";
import { loadModelFor } from "../load-model.js";
import { addOutputFlags, deliver } from "../output.js";

export function define(command: Command): void {
  addModelFlags(command).option("--format <format>", "text (default), or latex");
  addOutputFlags(command, ".tex, .txt or .json").action(
    (source: string, flags: ModelFlags & Pick<DeriveOptions, "format">) => {
      const model = loadModelFor(command, source);
      const set = overrides(flags);
      const written = (format: DeriveOptions["format"]): DeriveResult =>
        withProgress((progress) => derive(model, { format, set, ...progress }));
      return deliver(command, {
        compute: () => written(flags.format),
        summary: ({ listing }) => listing,
        files: {
          ".tex": () => written("latex").listing,
          ".txt": () => written("text").listing,
        },
      });
    },
  );
}
