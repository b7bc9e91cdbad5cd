import type { Command } from "commander";
import { merge } from "../../node/merge.js";
import { count } from "../../output/count.js";
import { toJson } from "../../output/json.js";
import { formatWarnings, paragraphs } from "../format.js";
import { note, print } from "../output.js";
import { overwriteFlag } from "../sweep/flags.js";
import { formatCounts } from "../sweep/summary.js";
import { watch } from "../sweep/watch.js";

interface Flags {
  readonly output: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .argument("<files...>", "the outputs of sweep --shard, in any order")
    .requiredOption("-o, --output <file>", "the file to write: .csv, .jsonl, .json or .parquet")
    .addOption(overwriteFlag())
    .option("--json", "print the summary as JSON")
    .action((files: string[], { output, overwrite, json }: Flags) =>
      watch(async ({ signal, onNotice }) => {
        const result = await merge(files, { output, overwrite, signal, onNotice });
        const heading = `${count(result.shards, "shard")}, ${formatCounts(result.rows, result.counts)}`;
        print(json ? toJson(result) : paragraphs(heading, formatWarnings(result.warnings)));
        note(`Wrote ${output}`);
      }),
    );
}
