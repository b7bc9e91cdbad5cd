import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** Bundles the program of the threads into a string, and records the version that a sweep's rows will come from. */
export async function buildWorker(): Promise<void> {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const { outputFiles } = await build({
    entryPoints: ["src/background/thread-program.ts"],
    bundle: true,
    minify: true,
    format: "iife",
    platform: "browser",
    target: "es2022",
    write: false,
  });
  mkdirSync("src/generated", { recursive: true });
  writeConstant("worker-source", "WORKER_SOURCE", outputFiles[0].text);
  writeConstant("version", "VERSION", version);
}

function writeConstant(file: string, name: string, value: string): void {
  // The annotation keeps the string out of the declaration file.
  writeFileSync(`src/generated/${file}.ts`, `export const ${name}: string = ${JSON.stringify(value)};\n`);
}
