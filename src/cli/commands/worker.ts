import type { Command } from "commander";
import { worker } from "../../node/cluster/worker.js";
import type { WorkerOptions } from "../../node/types.js";
import { count } from "../../output/count.js";
import { toJson } from "../../output/json.js";
import { print } from "../output.js";
import { queueFlag, threadsFlag } from "../sweep/flags.js";
import { watch } from "../sweep/watch.js";

export function define(command: Command): void {
  command
    .requiredOption("--redis <url>", "the server; its password may be in ECOSWEEP_REDIS_PASSWORD")
    .addOption(queueFlag())
    .addOption(threadsFlag())
    .option("--json", "on stopping, print the work done as JSON")
    .action(({ json, ...options }: WorkerOptions & { readonly json?: boolean }) =>
      watch(async ({ signal, onNotice }) => {
        const result = await worker({ ...options, signal, onNotice });
        print(json ? toJson(result) : `Computed ${count(result.rows, "row")} in ${count(result.jobs, "job")}.`);
      }),
    );
}
