#!/usr/bin/env node
import { run } from "./program.js";
import { endWithLauncher, needsRelaunch, relaunch } from "./relaunch.js";

// A reader such as `head` may leave early. That is no failure, and any file asked for must still be written.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    if (stream === process.stdout) process.stderr.write(`error: cannot print the result: ${error.message}\n`);
    process.exitCode = 1;
  });
}

endWithLauncher();
await (needsRelaunch() ? relaunch() : run(process.argv.slice(2)));
