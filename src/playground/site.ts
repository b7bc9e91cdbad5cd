import { lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "../node/input-file.js";

/** The playground's files, by name. */
export type Site = ReadonlyMap<string, Buffer>;

export function readSite(): Site {
  const folder = join(dirname(createRequire(import.meta.url).resolve("ecosweep/package.json")), "dist", "playground");
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}

/** Replaces an earlier playground, but writes nothing if that would replace any other file. */
export function writeSite(site: Site, folder: string): void {
  try {
    const taken = [...site.keys()].map((name) => join(folder, name)).find(isForeign);
    if (taken) {
      const message = "the playground would replace this file";
      throw new InputError({ code: "bad-file", file: taken, message, hint: "Give -o a folder of its own." });
    }
    mkdirSync(folder, { recursive: true });
    for (const [name, content] of site) {
      writeFileSync(join(folder, name), content);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw fileError(code === "EEXIST" ? { code: "ENOTDIR" } : error, "write", folder);
  }
}

function isForeign(path: string): boolean {
  const found = lstatSync(path, { throwIfNoEntry: false });
  return found !== undefined && !(found.isFile() && readFileSync(path).subarray(0, 100).includes(stampOf(path)));
}

/** The comment by which a file is known as the playground's own. */
export function stampOf(name: string): string {
  return name.endsWith(".html") ? "<!-- Built by ecosweep -->" : "/* Built by ecosweep */";
}
