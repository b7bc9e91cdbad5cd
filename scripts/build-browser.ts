import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { POLICY } from "../src/playground/policy.js";
import { stampOf } from "../src/playground/site.js";
import { licences } from "./licences.js";

/** Builds what a browser loads without a bundler: each entry point as one file, and the playground. */
export async function buildBrowser(): Promise<void> {
  const [library, page, worker] = await Promise.all([
    bundle({
      entryPoints: { ecosweep: "src/index.ts", plot: "src/plot/index.ts" },
      // Without this line publint takes a minified module for CommonJS.
      footer: { js: "export {};" },
    }),
    bundle({
      entryPoints: [
        { in: "src/playground/page/main.ts", out: "page" },
        { in: "src/playground/page/page.css", out: "page" },
      ],
      splitting: true,
      chunkNames: "[name]",
    }),
    bundle({ entryPoints: { worker: "src/playground/worker.ts" } }),
  ]);
  const html = readFileSync("src/playground/page/index.html", "utf8")
    .replace("%POLICY%", POLICY)
    .replace("\n", `\n${stampOf("index.html")}\n`);
  writeFolder("dist/browser", library);
  writeFolder("dist/playground", new Map([["index.html", html], ...page, ...worker]));
}

async function bundle(options: BuildOptions): Promise<Map<string, string>> {
  const { outputFiles, metafile } = await build({
    ...options,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    target: ["chrome112", "firefox117", "safari16.4"],
    legalComments: "none",
    outdir: "out",
    metafile: true,
    write: false,
  });
  return new Map(
    outputFiles.map(({ path, text }) => {
      const name = basename(path);
      return [name, `${stampOf(name)}\n${text}${licences(metafile.outputs[`out/${name}`])}`];
    }),
  );
}

/** The command serves all that is in the folder, so nothing of an earlier build may stay. */
function writeFolder(folder: string, files: ReadonlyMap<string, string>): void {
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder)) if (!files.has(name)) rmSync(join(folder, name), { recursive: true });
  for (const [name, text] of files) writeFileSync(join(folder, name), text);
}
