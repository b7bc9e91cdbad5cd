import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const OUTPUT = "src/generated/wasm.ts";
const ENTRIES = { kernel: "assembly/index.ts", math: "assembly/math/index.ts" };

function fingerprint(): string {
  const sources = readdirSync("assembly", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join("assembly", name));
  const hash = createHash("sha256");
  for (const file of [...sources.sort(), "src/layout/index.ts", "asconfig.json", "scripts/build-wasm.ts"]) {
    hash.update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Compiles assembly/ and embeds the modules in the source, so that users configure no loader. */
export async function buildWasm(): Promise<void> {
  const header = `// Generated from assembly/ (${fingerprint()}).\n`;
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, "utf8").startsWith(header)) return;
  const { main: compile } = await import("assemblyscript/asc");
  let source = header;
  for (const [target, entry] of Object.entries(ENTRIES)) {
    const { error } = await compile([entry, "--target", target], { stderr: process.stderr });
    if (error) throw error;
    // Hexadecimal keeps bytes aligned with characters, so it gzips an eighth smaller than base64.
    const bytes = readFileSync(`build/${target}.wasm`).toString("hex");
    source += `export const ${target.toUpperCase()}_HEX: string = "${bytes}";\n`;
  }
  mkdirSync("src/generated", { recursive: true });
  writeFileSync(OUTPUT, source);
}
