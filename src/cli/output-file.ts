import { accessSync, chmodSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "../node/input-file.js";

/** The file that a path leads to through any links, or the path itself if there is none yet. */
function targetOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** Refuses, before any work is done, a path that cannot be written or is one of the command's `inputs`. */
export function checkWritable(path: string, inputs: readonly string[] = []): void {
  const target = targetOf(path);
  let existing: ReturnType<typeof statSync>;
  try {
    existing = statSync(target, { throwIfNoEntry: false });
    if (existing) accessSync(target, constants.W_OK);
    if (existing?.isFile() !== false) accessSync(dirname(target), constants.W_OK);
  } catch (error) {
    throw fileError(error, "write", path);
  }
  if (existing?.isDirectory() || /[\\/]$/.test(path)) throw fileError({ code: "EISDIR" }, "write", path);
  if (existing && inputs.some((input) => targetOf(input) === target)) {
    const message = "the output would replace this input";
    throw new InputError({ code: "bad-file", file: path, message, hint: "Give -o another name." });
  }
}

/** Writes beside the file and then renames, so that a failure leaves an earlier file as it was. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  const target = targetOf(path);
  const draft = join(dirname(target), `.ecosweep-${process.pid}.tmp`);
  try {
    const existing = statSync(target, { throwIfNoEntry: false });
    // A pipe or a device is written to, never replaced.
    const inPlace = existing?.isFile() === false;
    writeFileSync(inPlace ? target : draft, content);
    if (inPlace) return;
    if (existing) chmodSync(draft, existing.mode);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw fileError(error, "write", path);
  }
}
