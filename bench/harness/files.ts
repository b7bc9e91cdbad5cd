import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";

export function projectPath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function readProjectFile(path: string): string {
  return readFileSync(projectPath(path), "utf8");
}

/** A file that the tests use too, by its name alone. */
export function readFixture(name: string): string {
  const paths = readdirSync(projectPath("test/fixtures"), { recursive: true, encoding: "utf8" });
  const path = paths.sort().find((candidate) => basename(candidate) === name);
  if (!path) throw new Error(`There is no ${name} in test/fixtures.`);
  return readProjectFile(`test/fixtures/${path}`);
}

/** A path in build/bench. */
export function scratchPath(name: string): string {
  mkdirSync(projectPath("build/bench"), { recursive: true });
  return projectPath(`build/bench/${name}`);
}

/** A path named after all that its file is made from, so that a file found there is never stale. */
export function cachePath(extension: string, ...ingredients: unknown[]): string {
  const digest = createHash("sha256").update(JSON.stringify(ingredients)).digest("hex");
  return scratchPath(`g${digest.slice(0, 16)}${extension}`);
}

export function writeGenerated(extension: string, source: string): string {
  const path = cachePath(extension, source);
  writeFileSync(path, source);
  return path;
}
