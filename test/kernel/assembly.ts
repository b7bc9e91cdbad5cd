import { readFileSync } from "node:fs";
import { main as asc } from "assemblyscript/asc";
import { expect } from "vitest";

const ENTRY = "assembly/under-test.ts";

/**
 * Compiles AssemblyScript `source`, unoptimised, as if it were a file in assembly/. `replaced` gives other text for
 * some of the files that it imports, by their paths from the project's root.
 */
export async function compileAssembly(source, replaced = {}, flags = ["--runtime", "stub"]) {
  const files = { ...replaced, [ENTRY]: source };
  let bytes: Uint8Array;
  const { error, stderr } = await asc([ENTRY, "-o", "out.wasm", "--enable", "simd", "--use", "abort=", ...flags], {
    readFile(name) {
      // The project's configuration would have it optimise, which takes ten times as long.
      if (name.endsWith("asconfig.json")) return null;
      try {
        return files[name] ?? readFileSync(name, "utf8");
      } catch {
        return null;
      }
    },
    writeFile(_, contents) {
      bytes = contents;
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return bytes;
}

/**
 * The exports of `source`, to test the kernel's rules one by one. It can re-export a function of numbers, or wrap one
 * that takes objects: `export { coarseError } from "./grid/richardson";`. Booleans come back as 0 or 1.
 */
export async function assemblyExports(source) {
  const module = await WebAssembly.compile(await compileAssembly(source));
  // A rule's file may import a model's functions for the sake of its neighbours.
  const imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module))
    imports[from] = { ...imports[from], [name]: () => expect.unreachable(`a rule called ${from}.${name}`) };
  return (await WebAssembly.instantiate(module, imports)).exports;
}
