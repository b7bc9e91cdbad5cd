import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { build } from "esbuild";
import { buildBrowser } from "./build-browser.js";
import { buildWasm } from "./build-wasm.js";
import { buildWorker } from "./build-worker.js";

await buildWasm();
await buildWorker();
await buildBrowser();

// One file a module, so that an application's bundler keeps only what it uses.
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });

// The command is bundled, with a chunk for each subcommand, so that it starts quickly.
if (existsSync("src/cli/main.ts")) {
  await build({
    entryPoints: { ecosweep: "src/cli/main.ts" },
    outdir: "dist/bin",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    packages: "external",
  });
}
