import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const BIN = resolve("dist/bin/ecosweep.js");

/** A scratch folder holding `files`, in which to run the built command. It is removed after the tests. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "ecosweep-cli-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const run = (line) =>
    spawnSync(process.execPath, [BIN, ...line.split(" ").filter(Boolean)], {
      cwd: folder,
      encoding: "utf8",
      maxBuffer: 1e9,
    });
  return {
    folder,
    run,
    json: (line) => JSON.parse(run(`${line} --json`).stdout),
    read: (name) => readFileSync(join(folder, name), "utf8"),
  };
}
