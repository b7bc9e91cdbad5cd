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

export const STANDARD_INPUT = 0;

/** Reads a file or a pipe, and stops as soon as it passes `limit` bytes. */
export function readBytes(path: string | URL | typeof STANDARD_INPUT, limit: number): Uint8Array {
  const file = path === STANDARD_INPUT ? "standard input" : String(path);
  const chunks: Uint8Array[] = [];
  let size = 0;
  let descriptor: number | undefined;
  try {
    descriptor = path === STANDARD_INPUT ? path : openSync(path, "r");
    do {
      const chunk = Buffer.allocUnsafe(65_536);
      const length = readWhenReady(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      size += length;
    } while (size <= limit);
  } catch (error) {
    throw fileError(error, "read", file);
  } finally {
    if (descriptor !== undefined && path !== STANDARD_INPUT) closeSync(descriptor);
  }
  throw new InputError({ ...overLimit("bytes in this file", limit), file });
}

/** A caller may hand over a pipe that does not block, and Windows reports a pipe's end as an error. */
function readWhenReady(descriptor: number, chunk: Buffer): number {
  while (true) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}
