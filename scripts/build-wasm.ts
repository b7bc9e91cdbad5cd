import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const COMMON_BYTES = 87;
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

/** See `decode` in src/runtime/modules.ts. */
function encode(bytes: Uint8Array): [number[], string] {
  const counts = new Array<number>(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const common = [...counts.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, COMMON_BYTES)
    .sort((a, b) => a - b);
  const digits = Array.from(bytes, (byte) =>
    common.includes(byte) ? common.indexOf(byte) : [COMMON_BYTES + (byte >> 6), byte & 63],
  );
  return [
    common,
    digits
      .flat()
      .map((digit) => String.fromCharCode(digit + (digit < 57 ? 35 : 36)))
      .join(""),
  ];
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
  const [kernel, math] = [readFileSync("build/kernel.wasm"), readFileSync("build/math.wasm")];
  const [common, text] = encode(Buffer.concat([kernel, math]));
  const source = `${header}export const KERNEL_BYTES: number = ${kernel.length};
export const COMMON: readonly number[] = ${JSON.stringify(common)};
export const TEXT: string = ${JSON.stringify(text)};
`;
  mkdirSync("src/generated", { recursive: true });
  writeFileSync(OUTPUT, source);
}
