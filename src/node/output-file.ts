import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "./input-file.js";

/** Added to the name of a sweep's output, it names the record that describes it. */
export const RECORD_SUFFIX = ".meta.json";

/** The file that a path leads to through any links, whether or not it is there yet. */
export function targetOf(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    // A link to a pipe, such as /dev/stdout, has no real path either, but it can be opened.
    const absent = (error as NodeJS.ErrnoException).code === "ENOENT" && !existsSync(path);
    const dangling = absent && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return dangling ? targetOf(resolve(dirname(path), readlinkSync(path))) : path;
  }
}

/** A name for a file that is to be renamed to `path`. A process id would not do: containers share them. */
export function draftBeside(path: string): string {
  return join(dirname(path), `.ecosweep-${crypto.randomUUID()}.tmp`);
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
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw fileError(error, "write", path);
    throw new InputError({
      code: "bad-file",
      file: path,
      message: `cannot write it: there is no folder ${dirname(path)}`,
    });
  }
  if (existing?.isDirectory() || /[\\/]$/.test(path)) throw fileError({ code: "EISDIR" }, "write", path);
  if (path.endsWith(RECORD_SUFFIX)) {
    const message = `names that end in ${RECORD_SUFFIX} are kept for the records of sweeps`;
    throw new InputError({ code: "bad-file", file: path, message, hint: "Choose another name." });
  }
  if (existing && inputs.some((input) => targetOf(input) === target)) {
    const message = "the output would replace this input";
    throw new InputError({ code: "bad-file", file: path, message, hint: "Give -o another name." });
  }
}

/** Writes beside the file and then renames, so that a failure leaves an earlier file as it was. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  const target = targetOf(path);
  const draft = draftBeside(target);
  try {
    const existing = statSync(target, { throwIfNoEntry: false });
    // A pipe or a device is written to, never replaced.
    const inPlace = existing?.isFile() === false;
    writeFileSync(inPlace ? target : draft, content, { flush: !inPlace });
    if (inPlace) return;
    if (existing) chmodSync(draft, existing.mode);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    // The path was checked beforehand, so this is no fault of the input.
    throw new Error(fileError(error, "write", path).message, { cause: error });
  }
}
