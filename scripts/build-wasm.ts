import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pack } from "./pack-wasm.js";

const OUTPUT = "src/generated/wasm.ts";
const ENTRIES = { kernel: "assembly/index.ts", math: "assembly/math/index.ts", unpack: "assembly/unpack.ts" };
const RECIPE = [
  "src/layout/index.ts",
  "src/layout/packing.ts",
  "asconfig.json",
  "scripts/build-wasm.ts",
  "scripts/pack-wasm.ts",
];

function fingerprint(): string {
  const sources = readdirSync("assembly", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join("assembly", name));
  const hash = createHash("sha256");
  for (const file of [...sources.sort(), ...RECIPE]) {
    hash.update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Compiles assembly/ and embeds the modules in the source, so that users configure no loader. */
export async function buildWasm(): Promise<void> {
  const header = `// Generated from assembly/ (${fingerprint()}).\n`;
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, "utf8").startsWith(header)) return;
  const { main: compile } = await import("assemblyscript/asc");
  for (const [target, entry] of Object.entries(ENTRIES)) {
    const { error } = await compile([entry, "--target", target], { stderr: process.stderr });
    if (error) throw error;
  }
  const [kernel, math, unpack] = Object.keys(ENTRIES).map((target) => readFileSync(`build/${target}.wasm`));
  const source = `${header}export const KERNEL_BYTES: number = ${kernel.length};
export const MATH_BYTES: number = ${math.length};
export const UNPACKER: readonly number[] = [${unpack.join()}];
export const TEXT: string = ${JSON.stringify(pack(Buffer.concat([kernel, math])))};
`;
  mkdirSync("src/generated", { recursive: true });
  writeFileSync(OUTPUT, source);
}
