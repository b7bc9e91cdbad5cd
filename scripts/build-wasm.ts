import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateRawSync } from "node:zlib";

/** Each target of asconfig.json, and its entry. A module is embedded alone, so that a bundler can leave it out. */
const ENTRIES = {
  kernel: "assembly/index.ts",
  flow: "assembly/simulate/index.ts",
  math: "assembly/math/index.ts",
  inputs: "assembly/inputs/index.ts",
  text: "assembly/text/index.ts",
};

/** Of the entry, all that it imports, and the recipe. */
function fingerprint(entry: string): string {
  const sources = new Set([entry]);
  const hash = createHash("sha256").update(readFileSync("asconfig.json")).update(readFileSync("scripts/build-wasm.ts"));
  for (const file of sources) {
    const text = readFileSync(file, "utf8");
    hash.update(text);
    for (const [, path] of text.matchAll(/from "(\.[^"]*)"/g)) sources.add(join(dirname(file), `${path}.ts`));
  }
  return hash.digest("hex");
}

/** Compiles assembly/ and embeds the modules in the source, so that users configure no loader. */
export async function buildWasm(): Promise<void> {
  mkdirSync("src/generated", { recursive: true });
  for (const [target, entry] of Object.entries(ENTRIES)) {
    const output = `src/generated/${target}-wasm.ts`;
    const header = `// Generated from ${entry} (${fingerprint(entry)}).\n`;
    if (existsSync(output) && readFileSync(output, "utf8").startsWith(header)) continue;
    const { main: compile } = await import("assemblyscript/asc");
    const { error } = await compile([entry, "--target", target], { stderr: process.stderr });
    if (error) throw error;
    // Deflated first, since base64 hides the repetitions from a server's gzip and would ship a third larger.
    const base64 = deflateRawSync(readFileSync(`build/${target}.wasm`), { level: 9 }).toString("base64");
    writeFileSync(output, `${header}export const ${target.toUpperCase()}_WASM: string = "${base64}";\n`);
  }
}
