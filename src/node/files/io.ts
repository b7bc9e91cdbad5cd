import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { type FileHandle, open, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { InputError } from "../../errors.js";
import { targetOf } from "../output-file.js";

const READ_BYTES = 2 ** 20;
const FLUSH_BYTES = 2 ** 23;

export function badFile(file: string, code: string, message: string, hint?: string): InputError {
  return new InputError({ code, file, message, hint });
}

/** Zero for a file that is not there. */
export async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}

export async function* streamBytes(path: string, start = 0, end = Infinity): AsyncGenerator<Buffer> {
  if (start < end) yield* createReadStream(path, { start, end: end - 1, highWaterMark: READ_BYTES });
}

/** Batches of whole lines, one character a byte. A last line without its end is left out. */
export async function* readLines(path: string, start: number): AsyncGenerator<string[]> {
  let rest = "";
  for await (const bytes of streamBytes(path, start)) {
    const lines = (rest + bytes.toString("latin1")).split("\n");
    rest = lines.pop() as string;
    yield lines;
  }
}

/** Batches of `count` records of `size` bytes. The last may be shorter, and a broken record is left out. */
export async function* readRecords(path: string, size: number, count: number): AsyncGenerator<Uint8Array> {
  for await (const bytes of createReadStream(path, { highWaterMark: size * count })) {
    yield bytes.subarray(0, bytes.length - (bytes.length % size));
  }
}

export async function checksumOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const bytes of streamBytes(path)) hash.update(bytes);
  return hash.digest("hex");
}

/** Renames a file that is on the disk, and waits until its new name is too. */
export async function putInPlace(draft: string, path: string): Promise<void> {
  await rename(draft, path);
  // Not every system can open or flush a folder.
  const folder = await open(dirname(path)).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** A new file in the place of any old one, so that a process that still has the old one open cannot write to it. */
async function createAfresh(path: string): Promise<FileHandle> {
  const target = targetOf(path);
  const old = await stat(target).catch(() => undefined);
  if (old?.isFile()) await rm(target);
  const handle = await open(target, "w");
  if (old?.isFile()) await handle.chmod(old.mode).catch(() => {});
  return handle;
}

/**
 * Adds to a file, and keeps its checksum. It writes at explicit positions, so that a last write by a run that has
 * lost its lock to a resumed one puts the same bytes in the same place.
 */
export class Appender {
  private readonly hash = createHash("sha256");
  private position = 0;
  private unflushed = 0;
  private flushing: Promise<void> = Promise.resolve();

  private constructor(private readonly handle: FileHandle) {}

  /** Keeps the first `kept` bytes of the file, and drops the rest. */
  static async open(path: string, kept = 0): Promise<Appender> {
    const appender = new Appender(await (kept > 0 ? open(path, "r+") : createAfresh(path)));
    try {
      if (kept > 0) await appender.handle.truncate(kept);
      for await (const bytes of streamBytes(path, 0, kept)) appender.hash.update(bytes);
    } catch (error) {
      await appender.close();
      throw error;
    }
    appender.position = kept;
    return appender;
  }

  async write(bytes: Uint8Array): Promise<void> {
    // A disk that is filling up takes part of a write before it refuses the rest.
    for (let done = 0; done < bytes.length; ) {
      done += (await this.handle.write(bytes, done, bytes.length - done, this.position + done)).bytesWritten;
    }
    this.position += bytes.length;
    this.hash.update(bytes);
    this.unflushed += bytes.length;
    if (this.unflushed >= FLUSH_BYTES) await this.startFlush();
  }

  /** Flushing alongside the computing leaves little for the end, when every thread would stand idle. */
  private async startFlush(): Promise<void> {
    await this.flushing;
    this.unflushed = 0;
    this.flushing = this.handle.datasync();
    // Its failure is raised where it is next awaited.
    this.flushing.catch(() => {});
  }

  /** Waits until the bytes are on the disk, and gives their checksum. */
  async commit(): Promise<string> {
    await this.flushing;
    await this.handle.sync();
    return this.hash.digest("hex");
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

/** Writes a whole file, and gives its checksum. */
export async function writeWhole(
  path: string,
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<string> {
  const file = await Appender.open(path);
  try {
    for await (const bytes of pieces) {
      signal?.throwIfAborted();
      await file.write(bytes);
    }
    return await file.commit();
  } finally {
    await file.close();
  }
}
