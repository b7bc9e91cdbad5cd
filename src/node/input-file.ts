import { closeSync, openSync, readSync } from "node:fs";
import { InputError } from "../errors.js";
import { overLimit } from "../model/limits.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

/** Turns an error of the file system into one for the user. */
export function fileError(error: unknown, action: "read" | "write", file: string): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError({ code: "bad-file", file, message: `cannot ${action} it: ${CAUSES[code] ?? message}` });
}

/** Reads a file or a pipe, and stops as soon as it passes `limit` bytes. */
export function readBytes(path: string | URL, limit: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    do {
      const chunk = Buffer.allocUnsafe(65_536);
      const length = readSync(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      size += length;
    } while (size <= limit);
  } catch (error) {
    throw fileError(error, "read", String(path));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  throw new InputError({ ...overLimit("bytes in this file", limit), file: String(path) });
}
