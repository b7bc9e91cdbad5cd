import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { buildBrowser } from "./build-browser.js";
import { buildCommand } from "./build-command.js";
import { buildWasm } from "./build-wasm.js";
import { buildWorker } from "./build-worker.js";
import { escapeToAscii } from "./escape-to-ascii.js";

await buildWasm();
await buildWorker();
rmSync("dist", { recursive: true, force: true });
await Promise.all([buildBrowser(), buildCommand()]);

// One file a module, so that an application's bundler keeps only what it uses.
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
escapeToAscii("dist");
